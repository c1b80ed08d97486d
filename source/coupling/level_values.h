#pragma once

#include "operator/state_view.h"

namespace tarn {

/// A value for each own point of each level.
using LevelValues = std::vector<std::vector<double>>;

/// Takes values in the order of FinestState. Covered points get 0.
LevelValues split_into_levels(const StateView &base, const std::vector<double> &values);

/// Gives each covered point the mean of its children that are not solid. Collective.
void fill_covered_points(const StateView &base, LevelValues &values);

} // namespace tarn
