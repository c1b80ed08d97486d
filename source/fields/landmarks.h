#pragma once

#include "grid/lattice.h"

#include <vector>

namespace tarn {

/// Returns a place on either side of the closed `rings` in each cell that they pass through, so
/// that no shape slips between the cells' centres. Past a million such cells it skips some.
std::vector<Position> landmarks_along(const std::vector<std::vector<Position>> &rings,
                                      const Lattice &lattice);

} // namespace tarn
