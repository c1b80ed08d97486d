#include "processes/parent_rim.h"

namespace tarn {

ParentRim::ParentRim(const Grid &grid, const Grid &coarser, const std::array<bool, 2> &periodic)
    : dim(grid.lattice().dim), link(coarser, list_stencils(grid, coarser, periodic)) {}

std::vector<Index> ParentRim::list_stencils(const Grid &grid, const Grid &coarser,
                                            const std::array<bool, 2> &periodic) {
  const Lattice &lattice = coarser.lattice();
  const Box around = {{-1, 1 - dim}, {3, 2 * dim - 1}};
  std::vector<Index> asked;
  for (std::size_t b = 0; b < grid.own_blocks().size(); ++b) {
    const Block &block = grid.own_blocks()[b];
    const Box parents = lattice.parents_of(block.box);
    const Box inner = {{parents.first[0] + 1, parents.first[1] + dim - 1},
                       {parents.size[0] - 2, parents.size[1] - 2 * (dim - 1)}};
    parents.for_each_point([&](const Index &parent) {
      if (inner.contains(parent))
        return;
      const std::size_t before = asked.size();
      bool is_on_rim = false;
      around.for_each_point([&](const Index &step) {
        const Index other = lattice.wrap({parent[0] + step[0], parent[1] + step[1]}, periodic);
        const bool exists = lattice.box().contains(other) && coarser.find(other) != nullptr;
        asked.push_back(exists ? other : parent);
        is_on_rim =
            is_on_rim || (exists && grid.find(lattice.children_of({other, {}}).first) == nullptr);
      });
      if (is_on_rim)
        lattice.children_of({parent, {1, 1}}).for_each_point([&](const Index &child) {
          points.push_back({b, block.to_local(child)});
        });
      else
        asked.resize(before);
    });
  }
  return asked;
}

std::vector<double> ParentRim::interpolate(const std::vector<double> &coarse) const {
  std::vector<double> values;
  values.reserve(link.served.size());
  for (const PointLink::Served &point : link.served)
    values.push_back(coarse[point.at.offset(1, 0)]);
  values = link.to_askers(std::move(values), 1);

  const auto quarter_towards = [](int half, double before, double middle, double after) {
    return middle + (half == 0 ? -1 : 1) * (after - before) / 8 +
           ((before - middle) + (after - middle)) / 32;
  };
  std::vector<double> result;
  result.reserve(points.size());
  for (std::size_t first = 0; first < values.size(); first += dim == 2 ? 9 : 3)
    for (int child = 0; child < 2 * dim; ++child) {
      const auto in_row = [&](int j) {
        const double *row = &values[first + 3 * j];
        return quarter_towards(child % 2, row[0], row[1], row[2]);
      };
      result.push_back(dim == 2 ? quarter_towards(child / 2, in_row(0), in_row(1), in_row(2))
                                : in_row(0));
    }
  return result;
}

} // namespace tarn
