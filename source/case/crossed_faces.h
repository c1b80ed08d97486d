// The faces that stand for a line.
#pragma once

#include "fields/frame.h"
#include "gis/vector_file.h"
#include "grid/grid.h"

namespace tarn {

/// The face to the west or south of a point, and how its flow counts.
struct CrossedFace {
  int axis;
  Index point;
  double sign; // 1 if a flow along the axis crosses the line from its left to its right

  Index before() const { return stepped(point, 2 * axis, 1); }
};

/// A straight part of a line.
struct LinePart {
  std::array<Position, 2> ends;
  std::size_t corner; // the one at which it begins
  bool is_at_seam;    // It is one of two halves, which would both have the seam's faces.
};

/// Returns the parts of a line. In 1D its first point stands for a line across the channel.
std::vector<LinePart> parts_of(std::vector<Position> corners, const Lattice &lattice);

/// Returns the faces of a level's whole lattice whose two centres a part separates.
std::vector<CrossedFace> faces_across(const LinePart &part, const Lattice &lattice, int level);

/// A line of straight parts. Its faces are those between the cell centres that it parts, which form
/// a wall without a gap, also where the level changes.
class Crossing {
public:
  /// A line that parts no cells of the `finest` lattice is an InputError.
  Crossing(const Place &line, const Lattice &finest, const Frame &frame);

  /// Returns the faces of all ranks for which a level speaks: those between its own cells that no
  /// `finer` grid covers, and those towards the coarser level.
  std::vector<CrossedFace> faces_on(const Grid &grid, const Grid *finer) const;

private:
  std::vector<LinePart> parts;
};

} // namespace tarn
