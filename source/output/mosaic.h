// Maps that are put together from the levels of refinement.
#pragma once

#include "output/bands.h"

#include <string>

namespace tarn {

/// A quantity on the points of one level.
struct LevelPiece {
  const Grid *grid;
  Column<double> column;
};

/// It starts with the base grid, and each finer piece hides those before it.
using Mosaic = std::vector<LevelPiece>;

/// Returns what to read on a level.
using LevelColumn = std::function<Column<double>(const StateView &level)>;

Mosaic mosaic_of(const StateView &base, const LevelColumn &column_of);

/// A quantity, as the result files name it.
struct Layer {
  const char *name, *title, *unit;
  std::function<Mosaic()> mosaic; // Collective. It holds until the next step.
};

/// The cells that a map shows.
struct MapArea {
  /// Makes that of the whole domain.
  MapArea(const Lattice &base, int level);
  /// Makes the least one that holds the part of `bounds` within the domain. It may be empty.
  MapArea(const Lattice &base, int level, const Bounds &bounds);

  int level;
  Box box; // in the lattice of that level
  Lattice lattice;
};

/// Calls `consume` on the root for each band, from the south, with a box in the area's own lattice.
/// Pieces that are finer than the area are left out. Collective.
void for_each_band(const MapArea &area, const Mosaic &mosaic,
                   const std::function<void(const Box &, const std::vector<double> &)> &consume);

} // namespace tarn
