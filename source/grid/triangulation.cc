#include "grid/triangulation.h"

#include "base/deal_ii.h"
#include "grid/cell_points.h"

#include <tarn/exceptions.h>

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <fmt/core.h>

namespace tarn {
namespace {

/// Returns the side of a cell on which its face `f` lies, however the cell is turned.
template <int dim, typename Cell>
int side_of(const Cell &cell, unsigned int f) {
  const auto offset = cell->face(f)->center() - cell->center();
  const int axis = std::abs(offset[dim - 1]) > std::abs(offset[0]) ? 1 : 0;
  return 2 * axis + (offset[axis] > 0 ? 1 : 0);
}

void require_no_slits(const Grid &grid) {
  for (const BoundaryStrip &strip : grid.boundary())
    for (int j = strip.box.first[1]; j < strip.box.end(1); ++j)
      for (int i = strip.box.first[0]; i < strip.box.end(0); ++i) {
        Index beyond = {i, j};
        beyond[side_axis(strip.side)] += side_outward(strip.side);
        if (grid.find(beyond) != nullptr)
          throw InputError("the mesh has a boundary between two cells that touch, beside " +
                           grid.lattice().describe(grid.lattice().centre({i, j})) +
                           ". Merge their vertices, or leave out a row of cells for a wall.");
      }
}

/// Throws unless `cell` is a box of the size `width` whose corners lie on the lattice.
template <int dim, typename Cell>
void require_lattice_cell(const Cell &cell, const Lattice &extent, const Position &width) {
  const auto [lower, upper] = cell->bounding_box().get_boundary_points();
  const auto refuse = [&](const std::string &cause) {
    throw InputError(
        fmt::format("the cell at {} {}. Tarn needs a mesh of equal, axis-aligned boxes.",
                    extent.describe({cell->center()[0], cell->center()[dim - 1]}), cause));
  };
  if (!cell->reference_cell().is_hyper_cube())
    refuse("is a triangle");
  for (int a = 0; a < dim; ++a)
    for (const unsigned int v : cell->vertex_indices())
      if (std::min(cell->vertex(v)[a] - lower[a], upper[a] - cell->vertex(v)[a]) >
          1e-6 * (upper[a] - lower[a]))
        refuse("is turned or distorted");
  for (int a = 0; a < dim; ++a) {
    if (upper[a] - lower[a] > (1 + 1e-6) * width[a])
      refuse(fmt::format("is {:.7g} wide along {}, and another {:.7g}", upper[a] - lower[a],
                         "xy"[a], width[a]));
    const double count = (lower[a] - extent.lower[a]) / extent.spacing(a);
    if (std::abs(count - std::round(count)) > 1e-4 ||
        std::abs(extent.spacing(a) / width[a] - 1) > 1e-5)
      refuse("is shifted against the others by a part of its width");
  }
}

} // namespace

template <int dim>
HostDomain survey_triangulation(const dealii::Triangulation<dim> &triangulation,
                                const Communicator &communicator, int points_per_cell) {
  if (triangulation.n_levels() == 0 || triangulation.n_global_active_cells() == 0 ||
      points_per_cell < 1)
    throw InputError("the mesh has no cells, or its cells no points. Fill it first, and give each "
                     "cell at least one point.");
  constexpr double lowest = std::numeric_limits<double>::lowest();
  std::array<std::array<double, 4>, dim> bounds; // -lower, upper, -width, and whether periodic
  bounds.fill({lowest, lowest, lowest, 0});
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    const auto [lower, upper] = cell->bounding_box().get_boundary_points();
    for (int a = 0; a < dim; ++a)
      bounds[a] = {std::max(bounds[a][0], -lower[a]), std::max(bounds[a][1], upper[a]),
                   std::max(bounds[a][2], lower[a] - upper[a]), bounds[a][3]};
    for (const unsigned int f : cell->face_indices())
      if (cell->has_periodic_neighbor(f))
        bounds[side_axis(side_of<dim>(cell, f))][3] = 1;
  }

  HostDomain domain;
  Lattice &lattice = domain.lattice;
  lattice.dim = dim;
  Position width = {1, 1};
  for (int a = 0; a < dim; ++a) {
    communicator.max_in_place(bounds[a].data(), 4);
    lattice.lower[a] = -bounds[a][0];
    lattice.upper[a] = bounds[a][1];
    width[a] = -bounds[a][2];
    lattice.cells[a] = static_cast<int>(
        std::min(std::round((lattice.upper[a] - lattice.lower[a]) / width[a]), 1e9));
    domain.periodic[a] = bounds[a][3] > 0;
  }
  communicator.together([&] {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        require_lattice_cell<dim>(cell, lattice, width);
  });
  for (int a = 0; a < dim; ++a) {
    if (1.0 * lattice.cells[a] * points_per_cell > 1e9)
      throw InputError("the mesh would have more than 1e9 points along an axis. Use fewer.");
    lattice.cells[a] *= points_per_cell;
  }
  return domain;
}

template <int dim>
std::unique_ptr<Grid> read_grid(const dealii::Triangulation<dim> &triangulation,
                                const Lattice &frame, const Lattice &lattice) {
  std::vector<Box> cells;
  std::vector<BoundaryStrip> boundary;
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    cells.push_back(points_in<dim>(cell, frame));
    for (const unsigned int f : cell->face_indices()) {
      if (!cell->at_boundary(f))
        continue;
      const int side = side_of<dim>(cell, f), axis = side_axis(side);
      Box edge = cells.back();
      edge.first[axis] = side_outward(side) < 0 ? edge.first[axis] : edge.end(axis) - 1;
      edge.size[axis] = 1;
      boundary.push_back({edge, side, cell->face(f)->boundary_id()});
    }
  }
  auto grid =
      std::make_unique<Grid>(communicator_of(triangulation), lattice, std::move(cells), boundary);
  require_no_slits(*grid);
  return grid;
}

template HostDomain survey_triangulation(const dealii::Triangulation<1> &, const Communicator &,
                                         int);
template HostDomain survey_triangulation(const dealii::Triangulation<2> &, const Communicator &,
                                         int);
template std::unique_ptr<Grid> read_grid(const dealii::Triangulation<1> &, const Lattice &,
                                         const Lattice &);
template std::unique_ptr<Grid> read_grid(const dealii::Triangulation<2> &, const Lattice &,
                                         const Lattice &);

} // namespace tarn
