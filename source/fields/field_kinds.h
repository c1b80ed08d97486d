#pragma once

// The kinds of field that come from files and from C++.

#include "fields/measure.h"
#include "fields/samples.h"
#include "fields/scalar_field.h"
#include "text/file_source.h"

#include <tarn/field.h>

#include <memory>

namespace tarn {

/// A profile or a series, linear between its samples. One that `is_mask` takes the nearest.
std::unique_ptr<ScalarField> make_curve(Samples samples, const FileSource &source, bool is_mask);

/// A raster as a field. A grid cell gets the mean over its area, or over a pixel's area about its
/// centre if that is larger, which is bilinear interpolation. It has no data where most of that
/// area has none. Masks and classes are never blended. Only the parts that are asked for are read.
std::unique_ptr<ScalarField>
make_raster(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

/// The polygons of a vector file as a field: the value of the last one that holds a place, and no
/// data outside them all.
std::unique_ptr<ScalarField>
make_polygons(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

/// A dealii::Function as a field. One of 2D also serves in 1D, along y = 0.
template <int dim>
std::shared_ptr<ScalarField> make_function_field(const Field::Function<dim> &function,
                                                 bool follows_time);

} // namespace tarn
