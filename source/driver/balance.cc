#include "driver/balance.h"

#include "grid/tiles.h"

#include <numeric>

namespace tarn {
namespace {

// In steps of a point in motion: a step of one at rest, and setting one up on another rank.
constexpr double resting_cost = 0.01, moving_cost = 20;

std::vector<double> tile_costs(const StateView &state, const Tiles &tiles) {
  std::vector<double> costs(tiles.count());
  const std::vector<Block> &blocks = state.grid().own_blocks();
  for (int b = 0; b < static_cast<int>(blocks.size()); ++b)
    for (int j = 0; j < blocks[b].box.size[1]; ++j) {
      const Span span = state.changed_points(b, j);
      for (int i = span.first; i < span.end; ++i)
        costs[tiles.tile_of(blocks[b].to_global(i, j))] += 1;
    }
  state.grid().communicator().sum_in_place(costs);
  for (std::size_t n = 0; n < costs.size(); ++n)
    costs[n] += resting_cost * static_cast<double>(tiles.box(n).points());
  return costs;
}

} // namespace

std::vector<int> better_owners(const StateView &state, double steps, double most_points) {
  const Grid &grid = state.grid();
  const int n_ranks = grid.communicator().size();
  const auto points = static_cast<double>(grid.total_points());
  const double room = most_points * n_ranks / points - 1;
  if (room <= 0)
    return {};
  const Tiles tiles(grid.lattice(), n_ranks);
  const std::vector<double> costs = tile_costs(state, tiles);

  // A price on every point keeps the ranks with the dry land within their memory.
  std::vector<double> prices = costs;
  const double cost_of_memory = std::accumulate(costs.begin(), costs.end(), 0.0) / points / room;
  for (std::size_t n = 0; n < costs.size(); ++n)
    prices[n] += cost_of_memory * static_cast<double>(tiles.box(n).points());
  std::vector<int> owners = tiles.owners(prices);

  std::vector<double> before(n_ranks), after(n_ranks), held(n_ranks);
  for (std::size_t n = 0; n < costs.size(); ++n) {
    before[grid.find(tiles.box(n).first)->owner] += costs[n];
    after[owners[n]] += costs[n];
    held[owners[n]] += static_cast<double>(tiles.box(n).points());
  }
  const auto most = [](const std::vector<double> &of) {
    return *std::max_element(of.begin(), of.end());
  };
  const double gain = most(before) - most(after);
  if (gain < 0.1 * most(before) || gain * steps < moving_cost * most(held))
    owners.clear();
  return owners;
}

} // namespace tarn
