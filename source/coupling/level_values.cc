#include "coupling/level_values.h"

#include "grid/point_link.h"

namespace tarn {
namespace {

void average_children(const StateView &coarse, const std::vector<double> &of_children,
                      std::vector<double> &of_parents) {
  const StateView &fine = *coarse.finer();
  const Lattice &lattice = fine.grid().lattice();
  std::vector<std::size_t> parents;
  std::vector<Index> children;
  coarse.grid().for_each_own_point([&](const Index &point, const Location &at) {
    if (coarse.covered()[at.offset(1, 0)] == 0)
      return;
    parents.push_back(at.offset(1, 0));
    lattice.children_of({point, {1, 1}}).for_each_point([&](const Index &child) {
      children.push_back(child);
    });
  });

  const PointLink link(fine.grid(), children);
  const std::vector<double> bed = fine.values(Quantity::bed);
  std::vector<double> values;
  values.reserve(link.served.size());
  for (const PointLink::Served &child : link.served) {
    const std::size_t p = child.at.offset(1, 0);
    values.push_back(std::isnan(bed[p]) ? bed[p] : of_children[p]);
  }
  values = link.to_askers(std::move(values), 1);

  std::size_t n = 0;
  for (const std::size_t parent : parents) {
    // Summing differences keeps a uniform field exactly so.
    double first = 0, sum = 0, total = 0;
    for (int child = 0; child < 2 * lattice.dim; ++child, ++n)
      if (!std::isnan(values[n])) {
        const double weight = lattice.shrink(children[n][1]);
        first = total > 0 ? first : values[n];
        sum += weight * (values[n] - first);
        total += weight;
      }
    of_parents[parent] = total > 0 ? first + sum / total : 0;
  }
}

} // namespace

LevelValues split_into_levels(const StateView &base, const std::vector<double> &values) {
  if (base.finer() == nullptr)
    return {values};
  LevelValues all;
  auto next = values.begin();
  for (const StateView *level = &base; level != nullptr; level = level->finer()) {
    std::vector<double> &own = all.emplace_back(level->grid().own_points());
    const std::vector<char> &covered = level->covered();
    for (std::size_t p = 0; p < own.size(); ++p)
      if (covered.empty() || covered[p] == 0)
        own[p] = *next++;
  }
  return all;
}

void fill_covered_points(const StateView &base, LevelValues &values) {
  std::vector<const StateView *> levels;
  for (const StateView *level = &base; level != nullptr; level = level->finer())
    levels.push_back(level);
  for (std::size_t fine = levels.size() - 1; fine > 0; --fine)
    average_children(*levels[fine - 1], values[fine], values[fine - 1]);
}

} // namespace tarn
