#pragma once

#include "grid/grid.h"

#include <memory>

namespace dealii {
template <int dim, int spacedim>
class Triangulation;
}

namespace tarn {

/// What a host's triangulation decides.
struct HostDomain {
  Lattice lattice;
  std::array<bool, 2> periodic = {false, false};
};

/// Throws an InputError that says why, unless the cells are equal boxes on a lattice. Collective.
template <int dim>
HostDomain survey_triangulation(const dealii::Triangulation<dim, dim> &triangulation,
                                const Communicator &communicator, int points_per_cell);

/// Builds the grid of this rank's cells of `triangulation`, in the coordinates of `frame`.
/// Collective.
template <int dim>
std::unique_ptr<Grid> read_grid(const dealii::Triangulation<dim, dim> &triangulation,
                                const Lattice &frame, const Lattice &lattice);

/// Builds the grid of a parameter file on a deal.II triangulation whose cells are tiles of many
/// points, so that the mesh costs next to nothing. Its boundary ids are the sides, 0 to 3. Without
/// `owners` for the Tiles, ranks get equal areas. Collective.
std::unique_ptr<Grid> make_tiled_grid(MPI_Comm communicator, const Lattice &lattice,
                                      const std::vector<int> &owners = {});

} // namespace tarn
