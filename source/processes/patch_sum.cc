#include "processes/patch_sum.h"

namespace tarn {
namespace {

constexpr int most_nodes = 8;

/// The nodes along a side of so many cells, and how each cell's value comes from them.
struct SideNodes {
  explicit SideNodes(int cells) {
    constexpr int chebyshev_nodes = 6;
    const int count = cells <= most_nodes ? cells : chebyshev_nodes;
    for (int n = 0; n < count; ++n)
      places.push_back(
          count == cells ? n : 0.5 * (cells - 1) * (1 - std::cos(M_PI * (n + 0.5) / count)));
    for (int cell = 0; cell < cells; ++cell)
      for (int n = 0; n < count; ++n) {
        double &weight = weights.emplace_back(1);
        for (int other = 0; other < count; ++other)
          weight *= other == n ? 1 : (cell - places[other]) / (places[n] - places[other]);
      }
  }

  static const SideNodes &of(int cells) {
    static const std::vector<SideNodes> all = [] {
      std::vector<SideNodes> made;
      for (int count = 0; count <= PatchSum::greatest_side; ++count)
        made.emplace_back(count);
      return made;
    }();
    return all[cells];
  }

  std::vector<double> places; // in cells
  std::vector<double> weights;
};

/// Returns the box's diagonal in m, or a little more.
double diagonal_of(const Lattice &lattice, const Box &box) {
  double width = 0;
  for (int row = box.first[1]; row < box.end(1); ++row)
    width = std::max(width, lattice.width(0, row));
  return std::hypot(width * (box.size[0] - 1), lattice.full_width(1) * (box.size[1] - 1));
}

} // namespace

Position PlacedPatch::to_own_frame(const Position &other) const {
  double east = other[0] - place[0], north = other[1] - place[1];
  // Distances to the east are those at the observer's latitude, as in GeoClaw and the USGS's files.
  if (radius > 0) {
    east = std::remainder(east, 360) * degree * radius * std::cos(other[1] * degree);
    north *= degree * radius;
  }
  return {east * sin_strike + north * cos_strike, north * sin_strike - east * cos_strike - offset};
}

PatchSum::PatchSum(const Lattice &lattice, const Box &box,
                   const std::vector<const PlacedPatch *> &patches, const Locate &locate)
    : box(box) {
  const auto place_at = [&](double i, double j) {
    return locate({lattice.lower[0] + (box.first[0] + i + 0.5) * lattice.spacing(0),
                   lattice.lower[1] + (box.first[1] + j + 0.5) * lattice.spacing(1)});
  };
  std::vector<Position> nodes;
  for (const double j : SideNodes::of(box.size[1]).places)
    for (const double i : SideNodes::of(box.size[0]).places)
      nodes.push_back(place_at(i, j));
  const Position middle = place_at(0.5 * (box.size[0] - 1), 0.5 * (box.size[1] - 1));
  const double far = nodes.size() == box.points() ? 0 : 1.5 * diagonal_of(lattice, box);

  std::vector<const PlacedPatch *> near;
  for (const PlacedPatch *patch : patches) {
    if (const auto [x, y] = patch->to_own_frame(middle); patch->dislocation.distance(x, y) < far) {
      near.push_back(patch);
      continue;
    }
    if (groups.empty() || groups.back() != patch->group) {
      groups.push_back(patch->group);
      at_nodes.resize(groups.size() * nodes.size());
    }
    double *sum = &at_nodes[at_nodes.size() - nodes.size()];
    for (const Position &node : nodes) {
      const auto [x, y] = patch->to_own_frame(node);
      *sum++ += patch->dislocation.uplift(x, y);
    }
  }
  at_nodes.shrink_to_fit();

  const auto part_of = [](int cells) { return cells <= most_nodes ? cells : (cells + 1) / 2; };
  const Index part = {part_of(box.size[0]), part_of(box.size[1])};
  for (int j = box.first[1]; !near.empty() && j < box.end(1); j += part[1])
    for (int i = box.first[0]; i < box.end(0); i += part[0])
      quarters.emplace_back(lattice, box.overlap({{i, j}, part}), near, locate);
}

void PatchSum::add_to(const std::vector<double> &shares, const Box &whole, double *values) const {
  const SideNodes &along_x = SideNodes::of(box.size[0]), &along_y = SideNodes::of(box.size[1]);
  const std::size_t nx = along_x.places.size(), ny = along_y.places.size();
  std::array<double, most_nodes * most_nodes> sums{};
  for (std::size_t g = 0; g < groups.size(); ++g)
    for (std::size_t n = 0; n < nx * ny; ++n)
      sums[n] += shares[groups[g]] * at_nodes[g * nx * ny + n];
  for (int j = 0; !groups.empty() && j < box.size[1]; ++j) {
    std::array<double, most_nodes> in_row{};
    for (std::size_t m = 0; m < ny; ++m)
      for (std::size_t n = 0; n < nx; ++n)
        in_row[n] += along_y.weights[j * ny + m] * sums[m * nx + n];
    double *row = values + (box.first[1] + j - whole.first[1]) * whole.size[0] + box.first[0] -
                  whole.first[0];
    for (int i = 0; i < box.size[0]; ++i)
      for (std::size_t n = 0; n < nx; ++n)
        row[i] += along_x.weights[i * nx + n] * in_row[n];
  }
  for (const PatchSum &quarter : quarters)
    quarter.add_to(shares, whole, values);
}

} // namespace tarn
