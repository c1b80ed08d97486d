#pragma once

#include "operator/problem.h"

#include <optional>

namespace tarn {

struct BedPoint {
  double elevation = 0;
  std::array<double, 2> slope = {0, 0};
};

struct InitialPoint {
  BedPoint bed;
  double depth = 0;
  Flow value = {0, 0, 0};
  std::array<Flow, 2> slope = {};
};

/// Returns nothing where the bed has no data.
std::optional<BedPoint> sample_bed(const Problem &problem, const Position &position);

/// Returns nothing for a solid cell. Values that make no sense are an InputError.
std::optional<InitialPoint> sample_initial_point(const Problem &problem, const Position &position);

} // namespace tarn
