#pragma once

#include "fields/measure.h"
#include "fields/scalar_field.h"
#include "text/file_source.h"

#include <memory>

namespace tarn {

/// A raster as a field. A grid cell gets the mean over its area, or over a pixel's area about its
/// centre if that is larger, which is bilinear interpolation. It has no data where most of that
/// area has none. Masks and classes are never blended. Only the parts that are asked for are read.
std::unique_ptr<ScalarField>
make_raster(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

} // namespace tarn
