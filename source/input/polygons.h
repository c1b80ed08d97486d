#pragma once

#include "input/file_source.h"
#include "input/measure.h"
#include "input/scalar_field.h"

namespace tarn {

/// The polygons of a vector file as a field: the value of the last one that holds a place, and no
/// data outside them all.
std::unique_ptr<ScalarField>
make_polygons(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

} // namespace tarn
