#pragma once

#include "kernel/kernel.h"

namespace tarn {

/// The greatest step between two neighbours, and the greatest part of one that their slopes do not
/// explain, in m.
struct Steps {
  double greatest = 0, unexplained = 0;

  bool show_a_jump(double dry_depth) const {
    return unexplained > std::max(0.75 * greatest, 1e-4 * dry_depth);
  }
};

/// Widens `steps` by those from a block's points to all their neighbours, ghosts included.
template <typename Number>
void measure_steps(const BlockView<Number> &block, const KernelSettings &scheme, Steps &steps);

} // namespace tarn
