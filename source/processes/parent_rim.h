#pragma once

#include "grid/point_link.h"

namespace tarn {

/// The own points of a level whose parents touch the coarser level's own ground. A process whose
/// stencil they cannot hold takes that level's values there.
class ParentRim {
public:
  struct Point {
    std::size_t block;
    Index point; // in the block's indices
  };

  /// Collective.
  ParentRim(const Grid &grid, const Grid &coarser, const std::array<bool, 2> &periodic);

  /// Returns an array of the coarser level at each of the `points`, by parabolas. Collective.
  std::vector<double> interpolate(const std::vector<double> &coarse) const;

  std::vector<Point> points;

private:
  std::vector<Index> list_stencils(const Grid &grid, const Grid &coarser,
                                   const std::array<bool, 2> &periodic);

  int dim;
  PointLink link;
};

} // namespace tarn
