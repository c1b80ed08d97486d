#pragma once

#include "grid/halo.h"
#include "operator/problem.h"

#include <cmath>

namespace tarn {

/// The bed at the start in and around each of a rank's blocks, corners included.
class PaddedBed {
public:
  static constexpr int margin = 7;

  // What stands in for the bed where there is none.
  static constexpr double wall = INFINITY, outline = -INFINITY; // and NaN beyond the mesh

  // The bits of a hint: the point is within the base grid's `outline_reach`, or the coarser cell
  // beyond one of its sides is on the outline.
  static constexpr int near_outline = 1;
  static constexpr int outline_beyond(int side) { return 2 << side; }

  /// `given` has a value for each own point, or `wall`. Unless Boundaries/Outline is a wall too,
  /// no-data cells that are connected to the mesh's edge become `outline`. A level of refinement
  /// sees only a part of them, and needs `hints` for each own point. Collective.
  PaddedBed(const Problem &problem, const Grid &grid, const std::vector<double> &given,
            const std::vector<char> *hints);

  /// Returns 1 for each own point that is on the outline or touches it.
  std::vector<char> outline_reach(const Grid &grid) const;

  /// Takes a point in the indices of an own block.
  double operator()(std::size_t block, const Index &point) const {
    return values.data()[offset(block, point)];
  }

private:
  std::size_t offset(std::size_t block, const Index &point) const {
    const HaloPlan::OwnBlock &padded = plan.blocks[block];
    return padded.first_halo_point +
           padded.shape.location(point[0] + margin, point[1] + margin_y).offset(1, 0);
  }

  void follow_hints(const Problem &problem, const Grid &grid, std::vector<double> own,
                    const std::vector<char> &hints);
  void find_outline(const Problem &problem, const Grid &grid, std::vector<double> own);
  bool spread_outline(const Problem &problem, const Grid &grid, std::size_t number,
                      std::vector<double> &own);

  int margin_y;
  HaloPlan plan;
  Halo<double> values;
};

} // namespace tarn
