#pragma once

#include "operator/state_view.h"

namespace tarn {

/// Cuts a level's patches, which follow p4est's curve, into parts of equal cost. Levels take turns,
/// so each is shared out by itself.
void share_along_curve(std::vector<MeshPatch> &patches, const std::vector<double> &costs,
                       int n_ranks);

/// Gives `patches` their owners, by the water that moves in the `old` level, which may be null. If
/// they are that level's own, they keep its owners unless others are much better. Collective.
void share_by_activity(std::vector<MeshPatch> &patches, const StateView *old, int n_ranks);

} // namespace tarn
