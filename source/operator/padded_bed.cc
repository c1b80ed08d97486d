#include "operator/padded_bed.h"

namespace tarn {

PaddedBed::PaddedBed(const Problem &problem, const Grid &grid, const std::vector<double> &given)
    : margin_y(grid.lattice().dim == 2 ? margin : 0),
      plan(HaloPlan::for_padded_copies(grid, margin, problem.sides.periodic)),
      values(plan, 1, NAN) {
  values.exchange(given.data());
  if (!problem.sides.outline->is_wall())
    find_outline(problem, grid, given);
  // Freed now, before anything lies above them in the heap, their memory returns to the system.
  for (HaloPlan::OwnBlock &block : plan.blocks)
    block.copies = std::vector<HaloPlan::Run>();
}

void PaddedBed::find_outline(const Problem &problem, const Grid &grid, std::vector<double> own) {
  // Each round takes the outline one block further.
  for (;; values.exchange(own.data())) {
    bool has_spread = false;
    grid.communicator().together([&] {
      for (std::size_t b = 0; b < plan.blocks.size(); ++b)
        has_spread = spread_outline(problem, grid.own_blocks()[b], b, own) || has_spread;
    });
    if (grid.communicator().max(has_spread ? 1 : 0) == 0)
      return;
  }
}

/// Water passes only through faces, so no-data cells that meet at a corner are connected.
bool PaddedBed::spread_outline(const Problem &problem, const Block &block, std::size_t number,
                               std::vector<double> &own) {
  const Box inside = {{0, 0}, block.box.size};
  const int reach_y = margin_y > 0 ? 1 : 0;
  std::vector<Index> front;
  for (int j = -reach_y; j < inside.size[1] + reach_y; ++j)
    for (int i = -1; i <= inside.size[0]; ++i)
      if (!inside.contains({i, j}) && !((*this)(number, {i, j}) > outline))
        front.push_back({i, j});

  bool has_spread = false;
  while (!front.empty()) {
    const Index from = front.back();
    front.pop_back();
    for (int j = from[1] - reach_y; j <= from[1] + reach_y; ++j)
      for (int i = from[0] - 1; i <= from[0] + 1; ++i)
        if (inside.contains({i, j}) && own[block.number({i, j})] == wall &&
            !problem.bed.field->is_cut(problem.lattice.centre(block.to_global(i, j)))) {
          own[block.number({i, j})] = outline;
          front.push_back({i, j});
          has_spread = true;
        }
  }
  return has_spread;
}

} // namespace tarn
