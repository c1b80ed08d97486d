#pragma once

#include "boundaries/outside.h"
#include "operator/problem.h"

namespace tarn {

/// What the start says of the water beyond a face.
struct InitialOutside {
  static constexpr int outline = 4; // in place of a side

  Outside outside;
  int side = 0, axis = 0;
  /// The sizes of the surface's and the bed's changes to the next cells. A dam counts as one.
  double step_along = 0, step_inwards = 0, bed_step_inwards = 0;
};

/// For the face on `side` of `point`, where the state's own surface is `surface`.
InitialOutside survey_outside(const Problem &problem, const Grid &grid, const Index &point,
                              int side, double surface);

/// Whether the sea outside takes up lasting currents; see LastingCurrent.
bool has_lasting_currents(const Problem &problem);

} // namespace tarn
