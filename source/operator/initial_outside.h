#pragma once

#include "operator/problem.h"
#include "physics/outside.h"

namespace tarn {

/// What the start says of the water beyond a face.
struct InitialOutside {
  Outside outside;
  /// How far the level of rest may lie from `outside.level`, if the start has a wave at the face.
  double level_doubt = 0;
};

/// For the face on `side` of `point`, where the state's own surface is `surface`.
InitialOutside survey_outside(const Problem &problem, const Grid &grid, const Index &point,
                              int side, double surface);

/// Whether the sea outside takes up lasting currents; see LastingCurrent.
bool has_lasting_currents(const Problem &problem);

} // namespace tarn
