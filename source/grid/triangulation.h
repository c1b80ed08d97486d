#pragma once

#include "grid/grid.h"

#include <memory>

namespace tarn {

/// The grid of a parameter file: a deal.II triangulation whose cells are tiles of many points, so
/// that the mesh costs next to nothing. Its boundary ids are the sides, 0 to 3. Collective.
std::unique_ptr<Grid> make_tiled_grid(MPI_Comm communicator, const Lattice &lattice);

} // namespace tarn
