#pragma once

#include "input/file_source.h"
#include "input/scalar_field.h"

#include <memory>

namespace tarn {

/// A raster as a field. A grid cell gets the mean over its area, or over a pixel's area about its
/// centre if that is larger, which is bilinear interpolation. It has no data where most of that
/// area has none. Only the parts that are asked for are read. Heights are converted to metres.
std::unique_ptr<ScalarField> make_raster(const FileSource &source,
                                         std::shared_ptr<const Frame> frame, bool holds_heights);

} // namespace tarn
