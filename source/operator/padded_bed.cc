#include "operator/padded_bed.h"

namespace tarn {

PaddedBed::PaddedBed(const Problem &problem, const Grid &grid, const std::vector<double> &given,
                     const std::vector<char> *hints)
    : margin_y(grid.lattice().dim == 2 ? margin : 0),
      plan(HaloPlan::for_padded_copies(grid, margin, problem.sides.periodic)),
      values(plan, 1, NAN) {
  values.exchange(given.data());
  if (!problem.sides.outline->is_wall() && grid.level() > 0)
    follow_hints(problem, grid, given, *hints);
  else if (!problem.sides.outline->is_wall())
    find_outline(problem, grid, given);
  // Freed now, before anything lies above them in the heap, their memory returns to the system.
  for (HaloPlan::OwnBlock &block : plan.blocks)
    block.copies = std::vector<HaloPlan::Run>();
}

void PaddedBed::follow_hints(const Problem &problem, const Grid &grid, std::vector<double> own,
                             const std::vector<char> &hints) {
  grid.communicator().together([&] {
    grid.for_each_own_point([&](const Index &point, const Location &at) {
      if (double &bed = own[at.offset(1, 0)];
          bed == wall && (hints[at.offset(1, 0)] & near_outline) != 0 &&
          !problem.bed.field->is_cut(problem.lattice.centre(point)))
        bed = outline;
    });
  });
  find_outline(problem, grid, std::move(own));

  Halo<double> around(plan, 1, 0.0);
  around.exchange(std::vector<double>(hints.begin(), hints.end()).data());
  for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
    const Index &size = grid.own_blocks()[b].box.size;
    const Box padded = {{-margin, -margin_y}, {size[0] + 2 * margin, size[1] + 2 * margin_y}};
    padded.for_each_point([&](const Index &point) {
      const int hint = static_cast<int>(around.data()[offset(b, point)]);
      for (int side = 0; side < 4; ++side)
        if ((hint & outline_beyond(side)) != 0 && padded.contains(stepped(point, side, 1)))
          values.of(plan.blocks[b])[offset(b, stepped(point, side, 1)) -
                                    plan.blocks[b].first_halo_point] = outline;
    });
  }
}

void PaddedBed::find_outline(const Problem &problem, const Grid &grid, std::vector<double> own) {
  // Each round takes the outline one block further.
  for (;;) {
    values.exchange(own.data());
    bool has_spread = false;
    grid.communicator().together([&] {
      for (std::size_t b = 0; b < plan.blocks.size(); ++b)
        has_spread = spread_outline(problem, grid, b, own) || has_spread;
    });
    if (grid.communicator().max(has_spread ? 1 : 0) == 0)
      return;
  }
}

/// Water passes only through faces, so no-data cells that meet at a corner are connected.
bool PaddedBed::spread_outline(const Problem &problem, const Grid &grid, std::size_t number,
                               std::vector<double> &own) {
  const Block &block = grid.own_blocks()[number];
  const auto leads_outside = [&](const Index &point) {
    const double value = (*this)(number, point);
    const Index global =
        grid.lattice().wrap(block.to_global(point[0], point[1]), problem.sides.periodic);
    return std::isnan(value) ? !grid.is_in_domain(global) : value == outline;
  };
  const Box inside = {{0, 0}, block.box.size};
  const int reach_y = margin_y > 0 ? 1 : 0;
  std::vector<Index> front;
  for (int j = -reach_y; j < inside.size[1] + reach_y; ++j)
    for (int i = -1; i <= inside.size[0]; ++i)
      if (!inside.contains({i, j}) && leads_outside({i, j}))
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

std::vector<char> PaddedBed::outline_reach(const Grid &grid) const {
  std::vector<char> reach;
  const Box around = {{-1, margin_y > 0 ? -1 : 0}, {3, margin_y > 0 ? 3 : 1}};
  for (std::size_t b = 0; b < plan.blocks.size(); ++b)
    Box{{}, grid.own_blocks()[b].box.size}.for_each_point([&](const Index &point) {
      char &touches = reach.emplace_back(0);
      around.for_each_point([&](const Index &step) {
        if ((*this)(b, {point[0] + step[0], point[1] + step[1]}) == outline)
          touches = 1;
      });
    });
  return reach;
}

} // namespace tarn
