#pragma once

#include "time/solver.h"

namespace tarn {

/// What the machine can hold.
struct Room {
  double bytes, bytes_per_cell; // of all ranks together
  std::size_t cells_of_a_level;
};

/// Makes a solver whose mesh follows the keys of Refinement. A mesh past the `room` is an
/// InputError now, and MeshTooLarge later. `problem` and `grid` must outlive it. Collective.
std::unique_ptr<Solver> make_adaptive_solver(const Problem &problem, const Grid &grid,
                                             const Room &room);

} // namespace tarn
