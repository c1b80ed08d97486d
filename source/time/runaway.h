#pragma once

#include "kernel/kernel.h"
#include "operator/state_view.h"

namespace tarn {

/// Ends a run whose water has grown far faster or deeper than its terrain and its start explain.
/// Such a state can stay finite for good, and would pass for a result. All calls are collective.
class RunawayWatch {
public:
  RunawayWatch(const StateView &start, const KernelSettings &scheme, const Extremes &of_start);

  /// Throws a RunError. It reads the state only when its waves have grown faster than before.
  void check(const StateView &state, const Extremes &of_state, double time);

private:
  double gravity, dry_depth;
  double initial_speed, greatest_mean_depth;
  double checked_speed; // the wave speed up to which all is known to be well
};

} // namespace tarn
