#pragma once

#include "grid/point_link.h"
#include "operator/padded_bed.h"
#include "refinement/level.h"

namespace tarn {

/// Returns what the PaddedBed of a new level's `grid` must know of the outline. Collective.
template <typename Number>
std::vector<char> outline_hints(const Level<Number> &base, const Level<Number> &coarser,
                                const Grid &grid) {
  const std::vector<char> &reach = base.equations.blocks.outline_reach;
  const Problem &problem = coarser.problem;
  if (problem.sides.outline->is_wall() || !problem.bed.depends_on_position())
    return {};
  const auto ask = [](const Grid &of, const std::vector<Index> &points, const auto &answer) {
    const PointLink link(of, points);
    std::vector<double> answers;
    of.communicator().together([&] {
      for (const PointLink::Served &point : link.served)
        answers.push_back(answer(point) ? 1 : 0);
    });
    return link.to_askers(std::move(answers), 1);
  };

  std::vector<Index> ancestors(grid.own_points());
  grid.for_each_own_point([&](const Index &point, const Location &at) {
    ancestors[at.offset(1, 0)] = {point[0] >> grid.level(), point[1] >> grid.level()};
  });
  const std::vector<double> is_near =
      ask(base.grid(), ancestors,
          [&](const PointLink::Served &point) { return reach[point.at.offset(1, 0)] != 0; });

  std::vector<char> hints(is_near.size());
  std::vector<Index> outside;
  std::vector<std::pair<std::size_t, int>> faces;
  grid.for_each_own_point([&](const Index &point, const Location &at) {
    if (is_near[at.offset(1, 0)] == 0)
      return;
    hints[at.offset(1, 0)] = PaddedBed::near_outline;
    for (int side = 0; side < 2 * grid.lattice().dim; ++side)
      if (const Index beyond = grid.lattice().wrap(stepped(point, side, 1), problem.sides.periodic);
          grid.is_in_domain(beyond) && grid.find(beyond) == nullptr) {
        outside.push_back(grid.lattice().parents_of({beyond, {}}).first);
        faces.emplace_back(at.offset(1, 0), side);
      }
  });
  const std::vector<double> is_outline =
      ask(coarser.grid(), outside, [&](const PointLink::Served &served) {
        const Block &block = coarser.grid().own_blocks()[served.block];
        return coarser.cell(served.at).is_solid() &&
               !problem.bed.field->is_cut(
                   problem.lattice.centre(block.to_global(served.point[0], served.point[1])));
      });
  for (std::size_t n = 0; n < faces.size(); ++n)
    if (const auto [point, side] = faces[n]; is_outline[n] != 0)
      hints[point] = static_cast<char>(hints[point] | PaddedBed::outline_beyond(side));
  return hints;
}

} // namespace tarn
