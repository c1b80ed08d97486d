#pragma once

#include "operator/solution.h"

namespace tarn {

/// Moves the bed at once, and the water with it: depth and discharge stay as they are.
template <typename Number>
class BedMotion {
public:
  explicit BedMotion(Solution<Number> &solution)
      : solution(solution), target(solution.grid.own_points()), change(target.size()),
        change_halo(solution.plan, 1, NAN) {}

  /// Does what ProcessGrid::move_bed says. Collective.
  void move(double time, const ProcessGrid &processes);

private:
  void find_target(double time, const ProcessGrid &processes);
  void lift(const HaloPlan::OwnBlock &block);

  Solution<Number> &solution;
  std::vector<double> target, change; // The change is NaN at solid points.
  Halo<double> change_halo;
};

} // namespace tarn
