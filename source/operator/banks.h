#pragma once

// A straight bank that lies at an angle to the grid becomes a staircase, against whose steps a
// river would lose far more head than to its bed. Here each corner of such a staircase is moved
// onto the bank's true line, and the faces that end at it grow or shrink to match.

#include "kernel/kernel.h"
#include "operator/padded_bed.h"

#include <map>
#include <optional>

namespace tarn {

/// The banks in and around one block of a 2D grid.
class Banks {
public:
  Banks(const PaddedBed &bed, std::size_t block, const Box &box, const Lattice &lattice,
        bool only_at_solids);

  /// Returns whether an end of the face to the west or south of `point` has moved.
  bool touch(int axis, const Index &point) const;

  /// Takes such a face between two open cells.
  BankShape<double> shape_of(int axis, const Index &point) const;

private:
  /// Water between two elevations finds a corner moved by `shift`, in cells.
  struct Layer {
    double bottom, top;
    Position shift;
  };

  std::array<double, 4> beds_at(const Index &corner) const;
  bool has_level_floor(const Index &corner, double foot, double height) const;
  std::vector<Position> follow_contour(Index corner, int direction, double elevation) const;
  std::optional<Position> shift_onto_bank(const Index &corner, double elevation) const;

  const PaddedBed &bed;
  std::size_t block;
  const Lattice &lattice;
  int first_row;
  std::map<Index, std::vector<Layer>> corners; // by the point to their north-east
};

} // namespace tarn
