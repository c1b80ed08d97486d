#pragma once

#include "grid/point_link.h"
#include "refinement/level.h"

namespace tarn {

/// Finds how far a level's bed has risen beside its coarse ghosts within a coarse step. Several
/// blocks may hold a ghost, so all take the same point for it, whoever owns that.
template <typename Number>
class GhostUplift {
public:
  explicit GhostUplift(const Level<Number> &fine) : fine(fine) {}

  /// Takes the first child of a coarse cell, and returns its place in `values`.
  std::size_t add(const Index &ghost) {
    ghosts.push_back(ghost);
    return ghosts.size() - 1;
  }

  void begin_coarse_step() {
    values.clear();
    if (link || fine.solution.terrain.moved_bed.is_used)
      start = beside_ghosts(fine.solution.terrain.bed());
  }

  /// Collective, like the last.
  void update() {
    const Terrain<Number> &terrain = fine.solution.terrain;
    if (!terrain.moved_bed.is_used)
      return;
    if (!link)
      start = beside_ghosts(terrain.initial_bed);
    values = beside_ghosts(terrain.bed());
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] -= start[n];
    values = link->to_askers(std::move(values), 1);
  }

  std::vector<double> values; // empty while the bed has not moved

private:
  Index nearest_point(const Index &ghost) const {
    const Grid &grid = fine.grid();
    const int reach_y = grid.lattice().dim == 2 ? 3 : 0;
    Index nearest = ghost;
    int least = std::numeric_limits<int>::max();
    Box{{-3, -reach_y}, {8, reach_y == 0 ? 1 : 8}}.for_each_point([&](const Index &step) {
      const int distance = std::abs(2 * step[0] - 1) + std::abs(2 * step[1] - 1);
      if (distance >= least)
        return;
      const Index point = grid.lattice().wrap({ghost[0] + step[0], ghost[1] + step[1]},
                                              fine.problem.sides.periodic);
      if (grid.find(point) != nullptr) {
        least = distance;
        nearest = point;
      }
    });
    return nearest;
  }

  std::vector<double> beside_ghosts(const std::vector<double> &bed) {
    if (!link) {
      for (Index &ghost : ghosts)
        ghost = nearest_point(ghost);
      link.emplace(fine.grid(), ghosts);
    }
    std::vector<double> served;
    served.reserve(link->served.size());
    for (const PointLink::Served &point : link->served)
      served.push_back(bed[point.at.offset(1, 0)]);
    return served;
  }

  const Level<Number> &fine;
  std::vector<Index> ghosts;
  std::optional<PointLink> link; // made when the bed first moves
  std::vector<double> start;     // of the served points
};

} // namespace tarn
