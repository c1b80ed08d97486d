#pragma once

#include "fields/okada.h"
#include "grid/grid.h"

#include <functional>

namespace tarn {

/// A patch among the places at which it is evaluated.
struct PlacedPatch {
  /// Returns a place in Okada's frame.
  Position to_own_frame(const Position &other) const;

  Dislocation dislocation;
  Position place;
  double sin_strike, cos_strike;
  double offset;     // of the place from the upper edge, along the ground
  double radius;     // of the Earth if places are in degrees, and else 0
  std::size_t group; // Patches of one group slip together.
};

/// The uplift of many patches on a square of the lattice. Seen from afar a patch's uplift is
/// smooth, so a polynomial through a few nodes stands for it, to 1e-5 of its size there. Nearer
/// patches are passed on to the square's quarters, and at last evaluated at each cell. So a patch
/// costs some thousand evaluations, however fine the grid is.
class PatchSum {
public:
  static constexpr int greatest_side = 128;

  /// Takes a place from the case's coordinates to the patches'.
  using Locate = std::function<Position(const Position &)>;

  PatchSum(const Lattice &lattice, const Box &box, const std::vector<const PlacedPatch *> &patches,
           const Locate &locate);

  /// Adds each group's uplift times its share to the cells of `whole`, which holds the box.
  void add_to(const std::vector<double> &shares, const Box &whole, double *values) const;

private:
  Box box;
  std::vector<std::size_t> groups;
  std::vector<double> at_nodes; // for each of those groups
  std::vector<PatchSum> quarters;
};

} // namespace tarn
