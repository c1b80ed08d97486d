#pragma once

#include "operator/problem.h"

namespace tarn {

/// Warnings of the boundary conditions that solid cells keep from acting. `bed` is that of the own
/// points, and not finite at solid ones. Collective.
std::vector<std::string> find_blocked_conditions(const Problem &problem, const Grid &grid,
                                                 const std::vector<double> &bed,
                                                 bool has_own_outline);

} // namespace tarn
