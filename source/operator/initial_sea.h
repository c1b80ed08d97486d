#pragma once

#include "operator/initial_outside.h"

namespace tarn {

/// What all open faces together say of the sea outside. A single face cannot tell a wave that lies
/// across it from the sea's own level and current.
class InitialSea {
public:
  /// `faces` are those of all ranks, in any order.
  InitialSea(const std::vector<InitialOutside> &faces, const Problem &problem);

  /// What lies beyond `face` once its wave is taken away.
  Outside beyond(const InitialOutside &face) const;

private:
  /// Extremes over the sea faces of one side.
  struct Side {
    double lowest = INFINITY, highest = -INFINITY, deepest = 0;
    double step_along = 0, step_inwards = 0, relative_bed_step = 0, relative_inflow = 0;
  };

  bool is_slice(int side) const;

  const Problem &problem;
  std::array<Side, InitialOutside::outline + 1> sides;
  std::optional<double> level; // the median of the still faces
};

} // namespace tarn
