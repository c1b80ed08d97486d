#include "operator/blocks.h"

#include <fmt/core.h>

#include <cmath>

namespace tarn {

std::vector<std::string> find_blocked_conditions(const Problem &problem, const Grid &grid,
                                                 const std::vector<double> &bed,
                                                 bool has_own_outline) {
  std::vector<Sides::Stretch> conditions = problem.sides.stretches;
  for (const auto &[id, boundary] : problem.sides.by_id)
    conditions.push_back({fmt::format("Boundaries/By id {}", id), 0, 0, 0, boundary});
  // For each condition its faces, and those of them on solid cells.
  std::vector<double> counts(2 * conditions.size());
  for (const BoundaryStrip &strip : grid.boundary())
    for (int j = strip.box.first[1]; j < strip.box.end(1); ++j)
      for (int i = strip.box.first[0]; i < strip.box.end(0); ++i) {
        const int block = grid.find_own({i, j});
        const Boundary *boundary =
            block < 0 ? nullptr : &problem.sides.at(grid, {i, j}, strip.side);
        for (std::size_t n = 0; n < conditions.size(); ++n)
          if (conditions[n].boundary.get() == boundary && !boundary->is_wall()) {
            counts[2 * n] += 1;
            counts[2 * n + 1] +=
                std::isfinite(bed[grid.own_blocks()[block].location({i, j}).offset(1, 0)]) ? 0 : 1;
          }
      }
  grid.communicator().sum_in_place(counts);

  std::vector<std::string> warnings;
  const bool has_outline = grid.communicator().max(has_own_outline ? 1 : 0) > 0;
  if (!problem.sides.outline->is_wall() && !has_outline)
    warnings.emplace_back("Boundaries/Outline does nothing, since no no-data cell is connected to "
                          "the domain's edge. Set West, East, South and North.");
  for (std::size_t n = 0; n < conditions.size(); ++n) {
    const std::string &kind = conditions[n].kind;
    const double faces = counts[2 * n], solid = counts[2 * n + 1];
    // A total flow finds the open faces, but each face of a discharge counts.
    const bool is_inlet = kind == "discharge" || kind == "flow";
    const bool is_blocked = kind == "discharge" ? solid > 0
                            : is_inlet          ? solid > 0 && solid == faces
                                                : solid > faces / 2 && !has_outline;
    if (is_blocked)
      warnings.push_back(fmt::format(
          "{}: {} of the {} faces of {} lie on solid cells, which have no data and act as a "
          "wall. {}",
          conditions[n].key, solid, faces, kind.empty() ? "the condition" : "\"" + kind + "\"",
          is_inlet ? "No water passes there. Move the side onto the data with Domain, or use an "
                     "inflow of Physics/Sources."
                   : "If the data end before the side does, set Boundaries/Outline too."));
  }
  return warnings;
}

} // namespace tarn
