#pragma once

#include "operator/problem.h"
#include "operator/state_view.h"

#include <optional>

namespace tarn {

/// Returns the level about which the water of a starting case moves, if that is mostly sea.
/// Collective.
std::optional<double> find_level_of_rest(const Problem &problem, const StateView &state);

} // namespace tarn
