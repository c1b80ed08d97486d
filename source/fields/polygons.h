#pragma once

#include "fields/measure.h"
#include "fields/scalar_field.h"
#include "text/file_source.h"

namespace tarn {

/// The polygons of a vector file as a field: the value of the last one that holds a place, and no
/// data outside them all.
std::unique_ptr<ScalarField>
make_polygons(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

} // namespace tarn
