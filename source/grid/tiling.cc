#include "grid/triangulation.h"

#include "grid/cell_points.h"
#include "kernel/layout.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace tarn {
namespace {

/// The widths of the tiles along each axis: a block wide, and enough of them to share out evenly.
std::vector<std::vector<double>> tile_widths(const Lattice &lattice, int n_ranks) {
  const auto share = [](int total, int parts) { return (total + parts - 1) / parts; };
  const int tiles_wanted = 64 * n_ranks;
  Index size = {std::min(max_block_width, lattice.cells[0]), 1};
  const int rows_wanted = share(tiles_wanted, share(lattice.cells[0], size[0]));
  size[1] = std::clamp(lattice.cells[1] / rows_wanted, 1, 64);
  if (lattice.cells[1] < n_ranks)
    size[0] = std::min(size[0], share(lattice.cells[0], n_ranks));

  std::vector<std::vector<double>> widths(lattice.dim);
  for (int a = 0; a < lattice.dim; ++a)
    for (int start = 0; start < lattice.cells[a]; start += size[a])
      widths[a].push_back(std::min(size[a], lattice.cells[a] - start));
  return widths;
}

/// Shares cells among ranks by recursive bisection, which keeps each rank's part compact.
template <typename Iterator>
void bisect(Iterator begin, Iterator end, int first_rank, int n_ranks) {
  if (n_ranks == 1 || begin == end) {
    std::for_each(begin, end, [=](auto &tile) { tile.second->set_subdomain_id(first_rank); });
    return;
  }
  Index lower = begin->first.first, upper = lower;
  double total = 0;
  for (auto tile = begin; tile != end; ++tile) {
    total += static_cast<double>(tile->first.points());
    for (int a = 0; a < 2; ++a) {
      lower[a] = std::min(lower[a], tile->first.first[a]);
      upper[a] = std::max(upper[a], tile->first.end(a));
    }
  }
  // Rows are cheaper to exchange than columns, so cuts along them are preferred.
  const int axis = upper[0] - lower[0] > 2 * (upper[1] - lower[1]) ? 0 : 1;
  std::sort(begin, end, [axis](const auto &a, const auto &b) {
    return std::pair(a.first.first[axis], a.first.first[1 - axis]) <
           std::pair(b.first.first[axis], b.first.first[1 - axis]);
  });
  const int half = n_ranks / 2;
  Iterator middle = begin;
  for (double left = total * half / n_ranks;
       middle != end && left >= 0.5 * static_cast<double>(middle->first.points()); ++middle)
    left -= static_cast<double>(middle->first.points());
  bisect(begin, middle, first_rank, half);
  bisect(middle, end, first_rank + half, n_ranks - half);
}

template <int dim>
std::unique_ptr<Grid> make_tiled(MPI_Comm communicator, const Lattice &lattice) {
  using Triangulation = dealii::parallel::shared::Triangulation<dim>;
  const int n_ranks = static_cast<int>(dealii::Utilities::MPI::n_mpi_processes(communicator));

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
    std::vector<std::pair<Box, typename Triangulation::active_cell_iterator>> tiles;
    for (const auto &cell : triangulation.active_cell_iterators())
      tiles.emplace_back(points_in<dim>(cell, frame), cell);
    bisect(tiles.begin(), tiles.end(), 0, n_ranks);
  });
  dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, tile_widths(lattice, n_ranks),
                                                    dealii::Point<dim>(), corner, true);
  return read_grid<dim>(triangulation, frame, lattice);
}

} // namespace

std::unique_ptr<Grid> make_tiled_grid(MPI_Comm communicator, const Lattice &lattice) {
  return lattice.dim == 1 ? make_tiled<1>(communicator, lattice)
                          : make_tiled<2>(communicator, lattice);
}

} // namespace tarn
