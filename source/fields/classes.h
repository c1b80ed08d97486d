// The option classes=: a table from each class of a map to its value.
#pragma once

#include "fields/conversion.h"
#include "gis/resampling.h"
#include "gis/vector_file.h"

#include <atomic>

namespace tarn {

/// Reads polygons, and gives each the value of its class, in the unit of `measure`.
VectorFile read_classed_polygons(const FileSource &source, const Measure &measure,
                                 const Frame &frame);

/// Turns a raster's classes into values. Each thread needs its own copy.
class RasterClasses {
public:
  /// Returns the source without the options that are about the table.
  static FileSource of_raster(FileSource source);

  RasterClasses(const FileSource &source, const RasterFile &file, const Measure &measure,
                const Frame &frame, int dim);

  /// Returns NaN for a class without a value, and for one that the table lacks.
  double value_of(double code) const;

  /// Samples `values`, which have been through `value_of`. A class that the table lacks is an
  /// InputError only here, so that it may lie outside the domain.
  double sample(const Resampling &resampling, const PixelCache &values, Position place) const;

  void drop_cache() const { unknown.clear(); }

private:
  struct Known {
    std::map<double, double> values;
    std::atomic<bool> has_met_others = false;
  };

  FileSource source;
  std::shared_ptr<Known> known = std::make_shared<Known>();
  PixelCache unknown; // the classes that the table lacks, and NaN elsewhere
};

} // namespace tarn
