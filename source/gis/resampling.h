#pragma once

#include "gis/pixel_cache.h"

namespace tarn {

/// How a cell gets its value from a raster's pixels.
enum class Sampling {
  mean,      // of its area; bilinear on a finer grid
  commonest, // the class that covers most of it
  mask,      // not 0 if most of it is not 0
  region     // positive where the pixel is, for a caller that samples each cell many times
};

/// Gives a place in a raster's coordinates its value from the pixels round it.
struct Resampling {
  /// Returns NaN where it has no data.
  double operator()(const PixelCache &cache, const Position &place) const;

  /// Returns the value of the pixel which holds the place.
  double nearest(const PixelCache &cache, const Position &place) const;

  Lattice pixels; // 1D in a 1D case
  Sampling sampling = Sampling::mean;
  Position cell = {1, 1}; // the size of the grid's cells, in pixels
  int period = 0;         // the columns after which a raster of the globe repeats, or 0
};

/// Lengths in pixels that differ by a millionth are the same length, rounded differently.
double snapped(double pixels);

} // namespace tarn
