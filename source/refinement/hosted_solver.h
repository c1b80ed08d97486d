#pragma once

#include "time/solver.h"

namespace tarn {

/// Throws an InputError unless the case's method and precision can have a host's levels.
void require_levels_for_host(const Problem &problem);

/// Makes a solver whose mesh only follow_mesh changes. It can load what a uniform solver has saved.
/// `problem` and `grid` must outlive it. Collective.
std::unique_ptr<Solver> make_hosted_solver(const Problem &problem, const Grid &grid,
                                           const Mesh &mesh);

} // namespace tarn
