#pragma once

#include "coupling/frozen_levels.h"

namespace tarn {

/// Brings the water's values to positions that may lie in other ranks' cells.
class PointRoutes {
public:
  /// Collective.
  PointRoutes(const Communicator &communicator, const FrozenLevels &state,
              const std::vector<Position> &positions);

  /// Returns a value for each position, which is NaN outside the grid. Collective.
  std::vector<double> evaluate(const FrozenLevels &state, Quantity quantity) const;

private:
  const Communicator &communicator;
  std::size_t n_positions;
  std::vector<std::vector<std::size_t>> asked_of; // for each rank, the numbers of the positions
  std::vector<std::vector<FrozenLevels::Spot>> asked_by; // for each rank
};

} // namespace tarn
