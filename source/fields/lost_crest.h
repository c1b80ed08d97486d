#pragma once

// Levees, walls and embankments that a bed has, and its cells do not.

#include "fields/scalar_field.h"

#include <functional>

namespace tarn {

struct LostCrest {
  /// Returns whether it has lost more. Places settle a tie, alike on any partition.
  bool is_worse_than(const LostCrest &other) const;

  double loss = 0; // in m; infinite for a wall of solid cells, and 0 if there is no such crest
  double top = 0;  // its true elevation
  Position place = {0, 0};
};

/// Says whether a levee stands in for a crest at that place.
using IsHeld = std::function<bool(const Position &)>;

/// Returns the worse of `known` and those in the cells of `box`. A crest is long, narrower than
/// about two cells, and stands on even ground, which the ridges of hills do not. On a large grid
/// only some rows and columns are searched, so that this costs less than sampling the bed did.
LostCrest find_lost_crest(const ScalarField &bed, const Lattice &lattice, const Box &box,
                          LostCrest known, const IsHeld &is_held = {});

} // namespace tarn
