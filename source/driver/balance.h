#pragma once

#include "operator/state_view.h"

namespace tarn {

/// Returns new owners for the Tiles of a parameter file's grid, if over `steps` more steps they
/// would save more than the move costs, and else nothing. No rank gets more than `most_points`.
/// Collective.
std::vector<int> better_owners(const StateView &state, double steps, double most_points);

} // namespace tarn
