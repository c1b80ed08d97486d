#include "grid/triangulation.h"

#include "grid/cell_points.h"
#include "grid/tiles.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace tarn {
namespace {

template <int dim>
std::unique_ptr<Grid> make_tiled(MPI_Comm communicator, const Lattice &lattice,
                                 std::vector<int> owners) {
  using Triangulation = dealii::parallel::shared::Triangulation<dim>;
  const Tiles tiles(lattice,
                    static_cast<int>(dealii::Utilities::MPI::n_mpi_processes(communicator)));
  if (owners.empty())
    owners = tiles.owners_by_area();
  std::vector<std::vector<double>> widths(dim);
  for (int a = 0; a < dim; ++a)
    for (int start = 0; start < lattice.cells[a]; start += tiles.size[a])
      widths[a].push_back(std::min(tiles.size[a], lattice.cells[a] - start));

  // The tiles are measured in points: map coordinates in the millions would blur their edges.
  Lattice frame = lattice;
  dealii::Point<dim> corner;
  for (int a = 0; a < dim; ++a) {
    frame.lower[a] = 0;
    frame.upper[a] = corner[a] = lattice.cells[a];
  }

  Triangulation triangulation(communicator, Triangulation::none, false,
                              Triangulation::partition_custom_signal);
  triangulation.signals.create.connect([&] {
    for (const auto &cell : triangulation.active_cell_iterators())
      cell->set_subdomain_id(owners[tiles.tile_of(points_in<dim>(cell, frame).first)]);
  });
  dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, widths, dealii::Point<dim>(),
                                                    corner, true);
  return read_grid<dim>(triangulation, frame, lattice);
}

} // namespace

std::unique_ptr<Grid> make_tiled_grid(MPI_Comm communicator, const Lattice &lattice,
                                      const std::vector<int> &owners) {
  return lattice.dim == 1 ? make_tiled<1>(communicator, lattice, owners)
                          : make_tiled<2>(communicator, lattice, owners);
}

} // namespace tarn
