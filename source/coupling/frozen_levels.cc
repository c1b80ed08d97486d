#include "coupling/frozen_levels.h"

namespace tarn {

FrozenLevels::FrozenLevels(std::vector<Layout> given, bool has_slopes,
                           const std::array<bool, 2> &periodic)
    : layouts(std::move(given)) {
  for (const auto &[grid, plan] : layouts)
    levels.emplace_back(grid, plan, has_slopes, periodic);
}

void FrozenLevels::capture(const StateView &base) {
  const StateView *view = &base;
  for (FrozenState &level : levels) {
    level.capture(*view);
    view = view->finer();
  }
}

int FrozenLevels::owner_in(int level, const Position &position) const {
  const Grid &grid = *layouts[level].grid;
  const Grid *finer = &layouts[level] == &layouts.back() ? nullptr : layouts[level + 1].grid.get();
  int rank = -1;
  for (const Index &cell : cells_at(grid.lattice(), position))
    if (const Block *block = grid.find(cell);
        block != nullptr && (rank < 0 || block->owner == grid.communicator().rank()) &&
        !lies_under(finer, cell))
      rank = block->owner;
  return rank;
}

int FrozenLevels::owner(const Position &position) const {
  int rank = -1;
  for (int level = static_cast<int>(levels.size()) - 1; level >= 0 && rank < 0; --level)
    rank = owner_in(level, position);
  return rank;
}

std::optional<FrozenLevels::Spot> FrozenLevels::locate(const Position &position) const {
  const int rank = layouts[0].grid->communicator().rank();
  for (int level = static_cast<int>(levels.size()) - 1; level >= 0; --level)
    if (levels.size() == 1 || owner_in(level, position) == rank)
      if (const auto spot = levels[level].locate(position))
        return Spot{level, *spot};
  return std::nullopt;
}

} // namespace tarn
