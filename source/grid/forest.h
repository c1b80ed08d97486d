#pragma once

#include "grid/lattice.h"

#include <memory>
#include <set>
#include <vector>

namespace tarn {

/// Some tiles of each level, from the base grid on.
using TileSets = std::vector<std::set<Index>>;

/// How the points of each level are grouped into tiles: about 8 by 8, or 16 in 1D. Refining a tile
/// gives four tiles of its own size, so a level begins and ends at faces of the one before.
class TileLattice {
public:
  explicit TileLattice(const Lattice &base);

  /// Returns the tiles of a whole level.
  Box all(int level) const {
    return {{0, 0}, {along[0] << level, along[1] << (dim == 2 ? level : 0)}};
  }

  Box points_of(int level, const Index &tile) const;
  int tile_at(int level, int axis, int point) const;

  const int dim;
  /// The trees of the forest are so many halvings above the base grid's tiles, so that they are
  /// few.
  int root_depth = 0;

private:
  int first_point(int level, int axis, int tile) const;

  Index cells, along = {1, 1};
};

/// The hierarchy of tiles: a deal.II triangulation on p4est, which keeps neighbours within one
/// level of each other. Every rank has all of it, as there are few tiles, so that the mesh cannot
/// depend on the partition.
class Forest {
public:
  Forest(const TileLattice &tiles, const std::array<bool, 2> &periodic);
  ~Forest();
  Forest(const Forest &) = delete;
  Forest &operator=(const Forest &) = delete;

  /// Makes the coarsest balanced mesh in which the `wanted` tiles are refined. Returns the refined
  /// tiles of each level that has any, in the order of p4est's curve.
  std::vector<std::vector<Index>> adapt(const TileSets &wanted);

private:
  struct Trees;

  const TileLattice &tiles;
  std::unique_ptr<Trees> trees;
};

} // namespace tarn
