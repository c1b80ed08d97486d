#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace tarn {

/// How a cell gets its value from a raster's pixels.
enum class Sampling {
  mean,      // of its area; bilinear on a finer grid
  commonest, // the class that covers most of it
  mask,      // not 0 if most of it is not 0
  region     // positive where the pixel is, for a caller that samples each cell many times
};

/// What a field's values measure. measures.cc has that of each key and argument.
struct Measure {
  enum class Vertical { no, elevation, ground };

  /// A unit of another kind that can stand for the own one.
  struct Equivalent {
    const char *unit;
    double value; // of one such unit, in the own unit
    bool only_in_1d = false;
  };

  /// A unit of another kind that people give by mistake.
  struct Mistake {
    const char *unit, *cure;
  };

  /// The values that nature has. Others bring a warning.
  struct Limits {
    double least = -HUGE_VAL, greatest = HUGE_VAL;
    const char *advice = "";
  };

  std::string unit; // if it is empty, only the equivalents are converted, and none is refused
  Limits limits = {};
  std::vector<Equivalent> equivalents = {};
  std::vector<Mistake> mistakes = {};
  Vertical vertical = Vertical::no;
  Sampling sampling = Sampling::mean;

  /// It lies on the terrain: a raster's values are in the unit of its coordinates unless it says
  /// otherwise, and rasters at given times hold before the first and after the last.
  bool is_terrain = false;

  /// Only its differences count, so that values are suspect if all of them lie in this range.
  Limits suspect_band = {HUGE_VAL, -HUGE_VAL};
};

} // namespace tarn
