#pragma once

// The kinds of field: formulas, tables, rasters, polygons and functions of C++.

#include "fields/measure.h"
#include "fields/samples.h"
#include "fields/scalar_field.h"
#include "text/file_source.h"

#include <tarn/field.h>

#include <map>
#include <memory>
#include <string>

namespace tarn {

using NamedConstants = std::map<std::string, double>;

double evaluate_constant(const std::string &text, const NamedConstants &constants);

/// Reads "a=0.1, b=2*a", or the same with semicolons.
NamedConstants parse_constants(const std::string &text);

/// Makes a field of a number, or of an expression in x, y and the time.
std::unique_ptr<ScalarField> make_expression(const std::string &text,
                                             const NamedConstants &constants,
                                             const std::string &time_name = "t");

/// Makes a profile or a series, linear between its samples. One that `is_mask` takes the nearest.
std::unique_ptr<ScalarField> make_curve(Samples samples, const FileSource &source, bool is_mask);

/// Makes a field of a raster. A grid cell gets the mean over its area, or over a pixel's area about
/// its centre if that is larger, which is bilinear interpolation. It has no data where most of that
/// area has none. Masks and classes are never blended. Only the parts that are asked for are read.
std::unique_ptr<ScalarField>
make_raster(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

/// Makes a field of polygons. It has the value of the last one that holds a place, and no data
/// outside them all.
std::unique_ptr<ScalarField>
make_polygons(const FileSource &source, std::shared_ptr<const Frame> frame, const Measure &measure);

/// Wraps a dealii::Function. One of 2D also serves in 1D, along y = 0.
template <int dim>
std::shared_ptr<ScalarField> make_function_field(const Field::Function<dim> &function,
                                                 bool follows_time);

} // namespace tarn
