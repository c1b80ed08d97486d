#pragma once

#include "physics/forcing.h"
#include "physics/sides.h"

namespace tarn {

/// The depth and the two discharges at the start.
using InitialWater = std::function<Flow(const Position &)>;

/// A layer in front of each absorbing stretch, which draws the water to its initial state.
std::vector<std::shared_ptr<Forcing>> make_sponges(const Sides &sides, const Lattice &lattice,
                                                   double gravity, const InitialWater &initial);

} // namespace tarn
