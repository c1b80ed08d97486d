#pragma once

#include "gis/resampling.h"

#include <cmath>
#include <string>
#include <vector>

namespace tarn {

/// Says what a field's values measure: their unit, their natural range and how they are sampled.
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

  /// It is sampled again as time goes on, also if it is a function that cannot say so.
  bool follows_time = false;

  /// Only its differences count, so that values are suspect if all of them lie in this range.
  Limits suspect_band = {HUGE_VAL, -HUGE_VAL};
};

} // namespace tarn
