#pragma once

#include "coupling/frozen_state.h"

namespace tarn {

/// Returns whether the next level, which may be null, covers a point.
inline bool lies_under(const Grid *finer, const Index &point) {
  return finer != nullptr && finer->find({2 * point[0], 2 * point[1]}) != nullptr;
}

/// A FrozenState of each level, which answers from the finest cell at a position.
class FrozenLevels {
public:
  /// The points of a level, shared out as the host's cells are.
  struct Layout {
    std::shared_ptr<const Grid> grid;
    std::shared_ptr<const HaloPlan> plan;
  };

  struct Spot {
    int level;
    FrozenState::Spot within;
  };

  FrozenLevels(std::vector<Layout> given, bool has_slopes, const std::array<bool, 2> &periodic);

  void capture(const StateView &base); // Collective.

  /// Returns nothing unless the position is in or on a cell of this rank that is not covered.
  std::optional<Spot> locate(const Position &position) const;

  /// Returns a rank that has the finest cell at a position, this one if it can, or else -1.
  int owner(const Position &position) const;

  double value(Quantity quantity, const Spot &spot) const {
    return levels[spot.level].value(quantity, spot.within);
  }
  double slope(Quantity quantity, const Spot &spot, int axis) const {
    return levels[spot.level].slope(quantity, spot.within, axis);
  }

private:
  int owner_in(int level, const Position &position) const;

  std::vector<Layout> layouts;
  std::deque<FrozenState> levels;
};

} // namespace tarn
