#pragma once

#include <cmath>
#include <vector>

namespace tarn {

struct LevelPace {
  double stable_step, cells;
};

/// Returns the best step for the first of some levels, each of which takes a whole number of steps
/// in one of the level before. That is its stable step, or a shorter one that saves finer steps.
inline double cheapest_step(const std::vector<LevelPace> &levels) {
  // A coarse cell takes in what a finer level sends only at the end of its own step.
  constexpr double most_substeps = 4;
  double step = levels.back().stable_step, cost = levels.back().cells;
  for (auto level = levels.rbegin() + 1; level != levels.rend(); ++level) {
    const double whole = std::floor(level->stable_step / step);
    const double count = std::min(whole, most_substeps);
    const double cost_if_short = level->cells + count * cost, cost_if_long = cost_if_short + cost;
    const bool is_short =
        whole >= most_substeps || cost_if_short * level->stable_step < cost_if_long * count * step;
    step = is_short ? count * step : level->stable_step;
    cost = is_short ? cost_if_short : cost_if_long;
  }
  return step;
}

} // namespace tarn
