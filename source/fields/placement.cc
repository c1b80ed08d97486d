#include "fields/placement.h"

#include <fmt/core.h>
#include <tarn/exceptions.h>

namespace tarn {
namespace {

/// Finds a longitude and latitude in a curvilinear grid by Newton's method, from the pixel `at`.
Position invert_grid(const PixelCentres &grid, const Position &wanted, Position at) {
  const auto [nx, ny] = grid.cells;
  for (int turn = 0; turn < 40 && std::isfinite(at[0] + at[1]); ++turn) {
    const auto i = static_cast<int>(std::clamp(at[0] - 0.5, 0.0, nx - 2.0)),
               j = static_cast<int>(std::clamp(at[1] - 0.5, 0.0, ny - 2.0));
    const double s = at[0] - 0.5 - i, t = at[1] - 0.5 - j;
    Position miss, by_s, by_t;
    for (int a = 0; a < 2; ++a) {
      const double *corner = &grid.along[a][static_cast<std::size_t>(j) * nx + i];
      const auto rise = [&](int to) { return std::remainder(corner[to] - corner[0], 360); };
      // Beyond the grid, its last cell goes on as a parallelogram.
      const double twist = rise(nx + 1) - rise(nx) - rise(1), own_s = std::clamp(s, 0.0, 1.0),
                   own_t = std::clamp(t, 0.0, 1.0);
      by_s[a] = rise(1) + twist * own_t;
      by_t[a] = rise(nx) + twist * own_s;
      miss[a] = std::remainder(wanted[a] - corner[0], 360) -
                (s * by_s[a] + t * by_t[a] - twist * own_s * own_t);
    }
    const double area = by_s[0] * by_t[1] - by_s[1] * by_t[0];
    const Position step = {(miss[0] * by_t[1] - miss[1] * by_t[0]) / area,
                           (miss[1] * by_s[0] - miss[0] * by_s[1]) / area};
    at = {at[0] + step[0], at[1] + step[1]};
    if (std::abs(step[0]) + std::abs(step[1]) < (turn < 30 ? 1e-6 : 0.05))
      return at;
  }
  return {NAN, NAN};
}

/// Returns the nearest of some pixels from all over a curvilinear grid.
Position rough_pixel(const PixelCentres &grid, const Position &wanted) {
  const auto [nx, ny] = grid.cells;
  const double shrink = std::cos(wanted[1] * degree);
  Position best = {NAN, NAN};
  double least = HUGE_VAL;
  for (int j = 0; j < ny; j += 1 + ny / 16)
    for (int i = 0; i < nx; i += 1 + nx / 16) {
      const std::size_t n = static_cast<std::size_t>(j) * nx + i;
      const double east = shrink * std::remainder(grid.along[0][n] - wanted[0], 360),
                   north = grid.along[1][n] - wanted[1];
      if (east * east + north * north < least) {
        least = east * east + north * north;
        best = {i + 0.5, j + 0.5};
      }
    }
  return best;
}

Position middle_of(const PixelCentres &grid) {
  Position middle = {0, 0};
  for (int a = 0; a < 2; ++a)
    if (const std::vector<double> &x = grid.along[a]; !x.empty())
      middle[a] = grid.is_curvilinear ? x[x.size() / 2] : 0.5 * (x.front() + x.back());
  return middle;
}

} // namespace

Placement::Placement(const NetcdfVariable &variable, const Frame &frame, const Lattice &lattice)
    : centres(variable.centres), lattice(lattice), even(centres.lattice()),
      transform(frame.to_file(centres.system, middle_of(centres), variable.label().origin)),
      mesh(lattice) {
  if (lattice.dim == 1 && centres.cells[1] > 1)
    throw InputError(variable.label().origin +
                     " is a 2D raster, but the case is 1D. Give a profile "
                     "in x, or give the keys of Domain two entries each.");
  if (const std::vector<double> &x = centres.along[0];
      !centres.is_curvilinear && x.size() > 1 &&
      (centres.system.is_known() ? centres.system : frame.map()).is_geographic) {
    const double columns = 360 * (centres.cells[0] - 1) / (x.back() - x.front());
    if (std::round(columns) <= centres.cells[0] && std::abs(columns - std::round(columns)) < 0.25)
      period = static_cast<int>(std::round(columns));
  }

  if (centres.is_curvilinear || !transform.is_affine()) {
    // On a small lattice each centre is a node.
    constexpr int most_cells = 64;
    mesh.cells = {2 * std::min(lattice.cells[0], most_cells),
                  2 * std::min(lattice.cells[1], most_cells)};
    Position last = {NAN, NAN};
    Box{{0, 0}, {mesh.cells[0] + 1, mesh.cells[1] + 1}}.for_each_point([&](const Index &node) {
      const Position place = transform.to_file(
          {mesh.lower[0] + node[0] * mesh.spacing(0), mesh.lower[1] + node[1] * mesh.spacing(1)});
      last = centres.is_curvilinear ? invert_grid(centres, place, last) : on_axes(place);
      if (centres.is_curvilinear && !covers(last, 0))
        last = invert_grid(centres, place, rough_pixel(centres, place));
      nodes.push_back(last);
    });
  }

  has_own_cells = nodes.empty() && even;
  for (const Position &place : probes()) {
    const Position at = in_pixels(place), size = footprint(place, at);
    is_coarser = is_coarser || size[0] > 1 || size[1] > 1;
    const Position next = in_pixels({place[0] + lattice.spacing(0), place[1] + lattice.spacing(1)});
    for (int a = 0; a < lattice.dim; ++a)
      has_own_cells = has_own_cells && snapped(next[a] - at[a]) == 1 &&
                      snapped(at[a] - 0.5) == std::round(at[a] - 0.5);
  }
}

Position Placement::on_axes(const Position &in_file) const {
  Position at = {0.5, 0.5};
  for (int a = 0; a < 2; ++a) {
    const std::vector<double> &x = centres.along[a];
    if (x.size() < 2)
      continue;
    if (even) {
      at[a] = (in_file[a] - even->lower[a]) / even->spacing(a);
      continue;
    }
    const auto after = std::upper_bound(x.begin() + 1, x.end() - 1, in_file[a]);
    at[a] = static_cast<double>(after - x.begin()) - 0.5 +
            (in_file[a] - after[-1]) / (*after - after[-1]);
  }
  return at;
}

Position Placement::in_pixels(const Position &place) const {
  if (nodes.empty())
    return on_axes(transform.to_file(place));
  Index cell;
  Position share;
  for (int a = 0; a < 2; ++a) {
    const double along = (place[a] - mesh.lower[a]) / mesh.spacing(a);
    cell[a] = static_cast<int>(std::clamp(along, 0.0, mesh.cells[a] - 1.0));
    share[a] = along - cell[a];
  }
  const int row = mesh.cells[0] + 1;
  const Position *corner = &nodes[cell[1] * row + cell[0]];
  Position at;
  for (int a = 0; a < 2; ++a) {
    const auto rise = [&](int to) {
      return a == 0 ? along_x(corner[0][0], corner[to][0]) : corner[to][1] - corner[0][1];
    };
    at[a] = corner[0][a] + (1 - share[1]) * share[0] * rise(1) +
            share[1] * ((1 - share[0]) * rise(row) + share[0] * rise(row + 1));
  }
  return at;
}

/// Returns the size of a cell in pixels, but at least 1.
Position Placement::footprint(const Position &place, const Position &at) const {
  const Position east = in_pixels({place[0] + lattice.spacing(0), place[1]}),
                 north = in_pixels({place[0], place[1] + lattice.spacing(1)});
  const auto size = [](double a, double b) {
    return std::fmax(1.0, snapped(std::sqrt(a * a + b * b)));
  };
  return {size(along_x(at[0], east[0]), along_x(at[0], north[0])),
          size(east[1] - at[1], north[1] - at[1])};
}

bool Placement::covers(const Position &at, double slack) const {
  const auto is_within = [&](int a) {
    return at[a] >= -slack && at[a] <= centres.cells[a] + slack;
  };
  return (period > 0 ? std::isfinite(at[0]) : is_within(0)) && is_within(1);
}

void Placement::require_cover(const std::string &name, const Frame &frame) const {
  Bounds{lattice.lower, lattice.upper}.for_each_edge_point([&](int, const Position &place) {
    if (!covers(in_pixels(place), nodes.empty() ? 0.01 : 0.5))
      throw InputError(fmt::format(
          "{} does not cover the domain, as at {}. Shrink the Domain, or add a value for the rest "
          "after a semicolon.",
          name, lattice.describe(frame.to_map(place))));
  });
}

std::vector<Position> Placement::probes() const {
  const Index stride = {1 + lattice.cells[0] / 32, 1 + lattice.cells[1] / 32};
  std::vector<Position> places;
  for (int j = stride[1] / 2; j < lattice.cells[1]; j += stride[1])
    for (int i = stride[0] / 2; i < lattice.cells[0]; i += stride[0])
      places.push_back(lattice.centre({i, j}));
  return places;
}

} // namespace tarn
