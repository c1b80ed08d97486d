#include "refinement/partition.h"

#include <numeric>

namespace tarn {
namespace {

/// A patch costs the share of its points that have moved. A new one is there for water that will.
std::vector<double> patch_costs(const std::vector<MeshPatch> &patches, const StateView &old) {
  constexpr double resting_cost = 0.05;
  const Grid &grid = old.grid();
  std::vector<double> costs(patches.size());
  for (std::size_t n = 0; n < patches.size(); ++n)
    for (const Block *block : grid.find_all(patches[n].box)) {
      const Box part = block->box.overlap(patches[n].box);
      const Index first = block->to_local(part.first);
      for (int j = 0, own = grid.own_number(*block); own >= 0 && j < part.size[1]; ++j) {
        const Span moved = old.changed_points(own, first[1] + j);
        costs[n] +=
            Span{std::max(moved.first, first[0]), std::min(moved.end, first[0] + part.size[0])}
                .size();
      }
    }
  grid.communicator().sum_in_place(costs);
  for (std::size_t n = 0; n < patches.size(); ++n)
    costs[n] = grid.find(patches[n].box.first) == nullptr
                   ? 1
                   : resting_cost + costs[n] / static_cast<double>(patches[n].box.points());
  return costs;
}

double greatest_load(const std::vector<MeshPatch> &patches, const std::vector<double> &costs,
                     int n_ranks) {
  std::vector<double> loads(n_ranks);
  for (std::size_t n = 0; n < patches.size(); ++n)
    loads[patches[n].owner] += costs[n];
  return *std::max_element(loads.begin(), loads.end());
}

} // namespace

void share_along_curve(std::vector<MeshPatch> &patches, const std::vector<double> &costs,
                       int n_ranks) {
  const double total = std::accumulate(costs.begin(), costs.end(), 0.0);
  double before = 0;
  for (std::size_t n = 0; n < patches.size(); before += costs[n++])
    patches[n].owner = static_cast<int>((before + 0.5 * costs[n]) / total * n_ranks);
}

void share_by_activity(std::vector<MeshPatch> &patches, const StateView *old, int n_ranks) {
  if (old == nullptr || n_ranks == 1)
    return share_along_curve(patches, std::vector<double>(patches.size(), 1), n_ranks);
  const std::vector<double> costs = patch_costs(patches, *old);
  share_along_curve(patches, costs, n_ranks);
  const std::vector<MeshPatch> &before = old->grid().patches();
  if (std::equal(patches.begin(), patches.end(), before.begin(), before.end(),
                 [](const MeshPatch &a, const MeshPatch &b) { return a.box == b.box; }) &&
      greatest_load(patches, costs, n_ranks) > 0.85 * greatest_load(before, costs, n_ranks))
    patches = before;
}

} // namespace tarn
