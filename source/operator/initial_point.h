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

/// Samples the bed and the water at the start. One object serves one thread.
class InitialSampler {
public:
  /// Slopes cost up to eight more values of each field. Those that are left out are 0.
  enum class Slopes { none, of_bed, all };

  explicit InitialSampler(const Problem &problem);

  /// Returns one for each thread, or only one if a field cannot be copied, as a user's cannot.
  static std::vector<InitialSampler> for_threads(const Problem &problem, int threads);

  /// Returns nothing for a solid cell. Values that make no sense are an InputError.
  std::optional<InitialPoint> operator()(const Position &position, Slopes slopes) const;

  const Problem &problem;
  KeyedField bed, surface, depth;
  std::array<KeyedField, 2> discharge, velocity;
};

/// Returns nothing where the bed has no data.
std::optional<BedPoint> sample_bed(const Problem &problem, const Position &position);

/// Samples one point, with all slopes.
std::optional<InitialPoint> sample_initial_point(const Problem &problem, const Position &position);

} // namespace tarn
