#pragma once

// From a file's values to a key's: the unit, and the sign of depths.

#include "fields/frame.h"
#include "fields/measure.h"
#include "text/file_source.h"
#include "text/units.h"

#include <functional>

namespace tarn {

/// A file's values, as far as their conversion depends on them.
struct StoredValues {
  Label label;
  /// This gives values from all over the file. It is called only if they may be depths.
  std::function<std::vector<double>()> sample;
  std::optional<double> map_unit = {}; // for a raster, that of its coordinates in m
};

/// Returns what to multiply the values by, before scale= and offset=. `dim` is the case's, or 0 if
/// that is not known. What has to be assumed goes to the frame's notes. Throws an InputError.
double conversion_factor(const StoredValues &stored, const FileSource &source,
                         const Measure &measure, const Frame &frame, int dim);

double factor_of_option(const std::string &units, const Measure &measure, int dim);

} // namespace tarn
