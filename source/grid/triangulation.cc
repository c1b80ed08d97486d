#include "grid/triangulation.h"

#include "base/deal_ii.h"
#include "grid/cell_points.h"
#include "grid/host_mesh.h"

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

/// Returns the points of a cell along its face `f`.
template <int dim, typename Cell>
BoundaryStrip strip_of(const Cell &cell, unsigned int f, Box points) {
  const int side = side_of<dim>(cell, f), axis = side_axis(side);
  points.first[axis] = side_outward(side) < 0 ? points.first[axis] : points.end(axis) - 1;
  points.size[axis] = 1;
  return {points, side, cell->face(f)->boundary_id()};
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

template <int dim, typename Cell>
[[noreturn]] void refuse_cell(const Cell &cell, const std::string &cause) {
  throw InputError(fmt::format("the cell at {} {}. Tarn needs a mesh of equal, axis-aligned boxes, "
                               "which may be halved along all axes at once.",
                               Lattice{dim}.describe({cell->center()[0], cell->center()[dim - 1]}),
                               cause));
}

/// Returns how often a cell of the `width` along x has been halved to give this one.
template <typename Cell>
int halvings_of(const Cell &cell, double width) {
  const double ratio = width / cell->bounding_box().side_length(0);
  return static_cast<int>(std::lround(std::log2(std::min(ratio, 1e18))));
}

/// Throws unless `cell` is a box of the size `width` whose corners lie on the lattice, or comes
/// from one by halving.
template <int dim, typename Cell>
void require_lattice_cell(const Cell &cell, const Lattice &extent, const Position &width,
                          int points_per_cell) {
  const auto [lower, upper] = cell->bounding_box().get_boundary_points();
  if (!cell->reference_cell().is_hyper_cube())
    refuse_cell<dim>(cell, "is a triangle");
  for (int a = 0; a < dim; ++a)
    for (const unsigned int v : cell->vertex_indices())
      if (std::min(cell->vertex(v)[a] - lower[a], upper[a] - cell->vertex(v)[a]) >
          1e-6 * (upper[a] - lower[a]))
        refuse_cell<dim>(cell, "is turned or distorted");
  const int halvings = halvings_of(cell, width[0]);
  if (halvings < 0)
    throw InputError(fmt::format(
        "the cell at {} is coarser than any of the first mesh, which are at most {:.7g} wide. Keep "
        "cells that fine, or make the ShallowWater on the coarsest mesh and let it follow.",
        extent.describe({cell->center()[0], cell->center()[dim - 1]}), width[0]));
  for (int a = 0; a < dim; ++a) {
    if (std::abs(std::ldexp(upper[a] - lower[a], halvings) / width[a] - 1) > 1e-6)
      refuse_cell<dim>(cell, halvings > 0 && a > 0
                                 ? fmt::format("is {:.7g} by {:.7g}, and the widest are {:.7g} by "
                                               "{:.7g}",
                                               upper[0] - lower[0], upper[a] - lower[a], width[0],
                                               width[a])
                                 : fmt::format("is {:.7g} wide along {}, and another {:.7g}",
                                               upper[a] - lower[a], "xy"[a], width[a]));
    const double count = std::ldexp((lower[a] - extent.lower[a]) / extent.spacing(a), halvings);
    if (std::abs(count - std::round(count)) > 1e-4 ||
        std::abs(extent.spacing(a) / width[a] - 1) > 1e-5)
      refuse_cell<dim>(cell, "is shifted against the others by a part of its width");
    if (std::ldexp(1.0 * extent.cells[a] * points_per_cell, halvings) > 1e9)
      throw InputError("the mesh would have more than 1e9 points along an axis. Use fewer.");
  }
}

template <int dim>
void require_lattice_cells(const dealii::Triangulation<dim> &triangulation,
                           const Communicator &communicator, const Lattice &extent,
                           const Position &width, int points_per_cell) {
  communicator.together([&] {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        require_lattice_cell<dim>(cell, extent, width, points_per_cell);
  });
}

/// Returns the lattice of the widest cells, and their `width`.
template <int dim>
HostDomain measure_extent(const dealii::Triangulation<dim> &triangulation,
                          const Communicator &communicator, int points_per_cell, Position &width) {
  if (triangulation.n_levels() == 0 || triangulation.n_global_active_cells() == 0 ||
      points_per_cell < 1)
    throw InputError("the mesh has no cells, or its cells no points. Fill it first, and give each "
                     "cell at least one point.");
  constexpr double lowest = std::numeric_limits<double>::lowest();
  std::array<std::array<double, 4>, dim> bounds; // -lower, upper, width, and whether periodic
  bounds.fill({lowest, lowest, lowest, 0});
  for (const auto &cell : triangulation.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    const auto [lower, upper] = cell->bounding_box().get_boundary_points();
    for (int a = 0; a < dim; ++a)
      bounds[a] = {std::max(bounds[a][0], -lower[a]), std::max(bounds[a][1], upper[a]),
                   std::max(bounds[a][2], upper[a] - lower[a]), bounds[a][3]};
    for (const unsigned int f : cell->face_indices())
      if (cell->has_periodic_neighbor(f))
        bounds[side_axis(side_of<dim>(cell, f))][3] = 1;
  }

  HostDomain domain;
  Lattice &lattice = domain.lattice;
  lattice.dim = dim;
  for (int a = 0; a < dim; ++a) {
    communicator.max_in_place(bounds[a].data(), 4);
    lattice.lower[a] = -bounds[a][0];
    lattice.upper[a] = bounds[a][1];
    width[a] = bounds[a][2];
    lattice.cells[a] = static_cast<int>(
        std::min(std::round((lattice.upper[a] - lattice.lower[a]) / width[a]), 1e9));
    domain.periodic[a] = bounds[a][3] > 0;
  }
  return domain;
}

} // namespace

template <int dim>
HostDomain survey_triangulation(const dealii::Triangulation<dim> &triangulation,
                                const Communicator &communicator, int points_per_cell) {
  Position width = {1, 1};
  HostDomain domain = measure_extent(triangulation, communicator, points_per_cell, width);
  require_lattice_cells(triangulation, communicator, domain.lattice, width, points_per_cell);
  for (int a = 0; a < dim; ++a)
    domain.lattice.cells[a] *= points_per_cell;
  return domain;
}

template <int dim>
void require_same_lattice(const dealii::Triangulation<dim> &triangulation,
                          const Communicator &communicator, int points_per_cell,
                          const HostDomain &first) {
  Position width = {1, 1};
  const HostDomain now = measure_extent(triangulation, communicator, points_per_cell, width);
  Lattice extent = first.lattice;
  for (int a = 0; a < dim; ++a) {
    extent.cells[a] /= points_per_cell;
    width[a] = extent.spacing(a);
    if (std::max(std::abs(now.lattice.lower[a] - extent.lower[a]),
                 std::abs(now.lattice.upper[a] - extent.upper[a])) > 1e-6 * width[a])
      throw InputError(fmt::format("the mesh lies over {}, and the first lay over {}. Only refine, "
                                   "coarsen or repartition that one, or make a new ShallowWater.",
                                   now.lattice.describe_extent(), extent.describe_extent()));
  }
  if (now.periodic != first.periodic)
    throw InputError("the mesh has other periodic sides than the first had. Keep those.");
  require_lattice_cells(triangulation, communicator, extent, width, points_per_cell);
}

template <int dim>
HostMesh read_host_mesh(const dealii::Triangulation<dim> &triangulation,
                        const Communicator &communicator, int points_per_cell,
                        const Lattice &lattice) {
  ActiveCells own;
  const auto add = [&](const auto &cell) {
    const int level = halvings_of(cell, lattice.spacing(0) * points_per_cell);
    const Box points = points_in<dim>(cell, lattice.refined(level));
    own.cells.push_back({level, {points, communicator.rank()}});
    Box ancestor = points;
    for (int a = 0; a < dim; ++a)
      ancestor.first[a] = (points.first[a] >> level) / points_per_cell * points_per_cell;
    for (const unsigned int f : cell->face_indices()) {
      if (!cell->at_boundary(f))
        continue;
      const BoundaryStrip strip = strip_of<dim>(cell, f, ancestor);
      const int axis = side_axis(strip.side);
      if ((side_outward(strip.side) < 0 ? points.first[axis] : points.end(axis)) %
              (points_per_cell << level) !=
          0)
        refuse_cell<dim>(cell, "has a boundary where none of the widest cells would end");
      (level == 0 ? own.coarse_faces : own.fine_faces).push_back(strip);
    }
  };
  communicator.together([&] {
    for (const auto &cell : triangulation.active_cell_iterators())
      if (cell->is_locally_owned())
        add(cell);
  });
  HostMesh mesh = join_active_cells(communicator, lattice, points_per_cell, own);
  require_no_slits(*mesh.base);
  return mesh;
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
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
        boundary.push_back(strip_of<dim>(cell, f, cells.back()));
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
template void require_same_lattice(const dealii::Triangulation<1> &, const Communicator &, int,
                                   const HostDomain &);
template HostMesh read_host_mesh(const dealii::Triangulation<1> &, const Communicator &, int,
                                 const Lattice &);
template void require_same_lattice(const dealii::Triangulation<2> &, const Communicator &, int,
                                   const HostDomain &);
template HostMesh read_host_mesh(const dealii::Triangulation<2> &, const Communicator &, int,
                                 const Lattice &);
template std::unique_ptr<Grid> read_grid(const dealii::Triangulation<1> &, const Lattice &,
                                         const Lattice &);
template std::unique_ptr<Grid> read_grid(const dealii::Triangulation<2> &, const Lattice &,
                                         const Lattice &);

} // namespace tarn
