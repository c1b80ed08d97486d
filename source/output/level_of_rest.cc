#include "output/level_of_rest.h"

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

struct Sounding {
  double surface, depth;
  double given_surface; // before any earthquake
};

/// Returns those of evenly spread cells that are not solid, the same on every rank.
std::vector<Sounding> take_soundings(const Problem &problem, const StateView &state) {
  constexpr int most_per_axis = 100;
  const Grid &grid = state.grid();
  const Lattice &lattice = grid.lattice();
  const Index count = {std::min(lattice.cells[0], most_per_axis),
                       std::min(lattice.cells[1], most_per_axis)};
  // A host may have set the water itself.
  const bool is_surface_given = problem.surface && !problem.reader.frame().site.mesh;
  std::vector<double> rows(4 * Box{{}, count}.points()); // 1 if it is open, and a sounding
  grid.communicator().together([&] {
    for (int n = 0; n < count[0] * count[1]; ++n) {
      const auto spread = [&](int axis, int i) {
        return static_cast<int>((i + 0.5) * lattice.cells[axis] / count[axis]);
      };
      const Index point = {spread(0, n % count[0]), spread(1, n / count[0])};
      const int block = grid.find_own(point);
      if (block < 0)
        continue;
      const auto read = [&](Quantity quantity) {
        double value = 0;
        state.read(quantity, block, grid.own_blocks()[block].to_local(point), 1, &value);
        return value;
      };
      if (std::isnan(read(Quantity::bed)))
        continue;
      const double surface = read(Quantity::surface);
      const double given = is_surface_given ? problem.surface(lattice.centre(point), 0) : NAN;
      const std::array row = {1.0, surface, read(Quantity::depth),
                              std::isfinite(given) ? given : surface};
      std::copy(row.begin(), row.end(), &rows[4 * n]);
    }
  });
  grid.communicator().sum_in_place(rows);
  std::vector<Sounding> soundings;
  for (std::size_t n = 0; n < rows.size(); n += 4)
    if (rows[n] > 0)
      soundings.push_back({rows[n + 1], rows[n + 2], rows[n + 3]});
  return soundings;
}

} // namespace

std::optional<double> find_level_of_rest(const Problem &problem, const StateView &state) {
  if (problem.lattice.dim == 1)
    return {};
  const std::vector<Sounding> soundings = take_soundings(problem, state);
  std::vector<double> levels;
  double total_depth = 0;
  const auto is_wet = [&](const Sounding &one) { return one.depth > problem.scheme.dry_depth; };
  for (const Sounding &one : soundings)
    if (is_wet(one)) {
      levels.push_back(one.given_surface);
      total_depth += one.depth;
    }
  if (levels.empty())
    return {};
  // A hump or a lake in the hills does not move the median.
  std::sort(levels.begin(), levels.end());
  const double level = levels[levels.size() / 2] + 0.0;
  const double mean_depth = total_depth / static_cast<double>(levels.size());
  const auto calm = std::count_if(soundings.begin(), soundings.end(), [&](const Sounding &one) {
    return is_wet(one) && std::abs(one.surface - level) <= 0.01 * mean_depth;
  });
  const double share = static_cast<double>(calm) / static_cast<double>(soundings.size());
  // On a plane, tanks, rivers and floods must not pass for seas.
  const bool is_sea = problem.lattice.is_sphere() ? share > 0.25 : share > 0.5 && mean_depth >= 10;
  return is_sea ? std::optional(level) : std::nullopt;
}

} // namespace tarn
