#pragma once

// Fields made small enough for a page.

#include "output/mosaic.h"

#include <cmath>
#include <string>

namespace tarn {

/// A field in squares of cells, as few as a page needs, x fastest and south first.
class Picture {
public:
  /// Which of a square's cells stands for it. A narrow river or a crest must not vanish.
  enum class Choice { greatest, least, farthest_from_zero };

  static int cells_per_pixel(const Lattice &lattice);
  static Index size_of(const Lattice &lattice);

  /// Shows the lattice of that `level`, which must be the base grid or have one cell for each
  /// pixel. Collective.
  Picture(const Mosaic &mosaic, int level, Choice choice);
  /// Shows the finest level within each pixel of such a picture.
  Picture(const StateView &base, int level);
  Picture(int width, std::vector<double> pixels);

  /// Packs it in steps of 1% of each value's distance from the least or, if they change sign, from
  /// 0. Within `unit` of that, and within a fiftieth of the range, the steps are even.
  std::string packed(double unit = INFINITY) const;

  /// Packs it in 16,000 even steps.
  std::string packed_finely() const;

private:
  std::string pack(double offset, double unit, double steps) const;

  int width;
  std::vector<double> values; // NaN where there is none
  double least = INFINITY, greatest = -INFINITY;
};

} // namespace tarn
