#pragma once

#include "operator/terrain.h"

namespace tarn {

/// Moves the bed at once, and the water with it: depth and discharge stay as they are.
template <typename Number>
class BedMotion {
public:
  BedMotion(const Problem &problem, const Grid &grid, const HaloPlan &plan,
            Terrain<Number> &terrain);

  /// Puts the bed `displacement`, which may be empty, above the problem's bed at `time`, and leaves
  /// the terrain's halo out of date. If it throws, nothing has moved. Returns false if the bed was
  /// there already. Collective.
  bool move(double time, const std::vector<double> &displacement, Number *state);

  const std::vector<double> &resting_bed() const { return resting; }

  /// For a terrain that has been set from outside.
  void forget_aim() { is_aimed = false; }

private:
  void aim(double time, const std::vector<double> &displacement);
  void lift(const HaloPlan::OwnBlock &block, Number *state);

  const Problem &problem;
  const Grid &grid;
  const HaloPlan &plan;
  Terrain<Number> &terrain;
  std::vector<double> resting, target, change; // the change is NaN at solid points
  Halo<double> change_halo;
  PaddedLayout layout;
  std::optional<PaddedField> moving; // unless the problem's bed is steady
  bool is_aimed = false;             // at the problem's bed as `moving` holds it
};

} // namespace tarn
