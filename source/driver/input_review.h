#pragma once

#include "operator/problem.h"
#include "operator/state_view.h"

namespace tarn {

/// Warnings about input that can be computed but is hardly meant: a value that nature does not
/// have, a crest that the grid loses, a bed that should move and does not. `state` is the initial
/// one. It is collective, and gives the same on any partition.
std::vector<std::string> review_input(const Problem &problem, const StateView &state);

} // namespace tarn
