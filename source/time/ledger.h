#pragma once

#include <algorithm>
#include <vector>

#include "base/exact_sum.h"

namespace tarn {

/// The volumes that a rank's points have exchanged.
struct Ledger {
  /// Starts the sums for each point afresh.
  void open_period() {
    std::fill(source_depths.begin(), source_depths.end(), 0.0);
    std::fill(face_volumes.begin(), face_volumes.end(), 0.0);
  }

  ExactSum net_added;                // since the start, over the area of a cell
  std::vector<double> source_depths; // for each point; empty without sources
  std::vector<double> face_volumes;  // for each point and side; empty unless they are recorded
};

} // namespace tarn
