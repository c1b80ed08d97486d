#pragma once

#include "grid/grid.h"
#include "kernel/layout.h"

#include <vector>

namespace tarn {

/// Where a rank's blocks lie in its arrays, and how their halos are filled. It is built once.
class HaloPlan {
public:
  /// Consecutive points of a row, from a rank's own points to a rank's halos.
  struct Run {
    Location from, to;
    int length = 0;
    int block = 0, row = 0; // where it comes from, if that is an own block
  };

  /// The runs that come from one other rank, or go to it.
  struct Message {
    int rank = 0;
    std::vector<Run> runs;
    std::size_t points = 0;
  };

  /// A row or column of a block that meets the boundary within reach of the halo.
  struct Exit {
    Index last = {0, 0}; // the last point before the boundary, relative to the block
    Index last_global = {0, 0};
    int side = 0;
    int ghosts = 0; // the halo points beyond the boundary
  };

  /// Points of a halo that only a coarser level has, in the block's indices.
  struct CoarseStrip {
    static constexpr int corner = 4; // in place of a side

    Box box;
    int side = 0;
  };

  struct OwnBlock {
    BlockShape shape;
    std::size_t first_point = 0, first_halo_point = 0;
    bool waits = false; // for another rank's points
    std::vector<Exit> exits;
    /// The innermost points of corners that lie beyond the boundary, and those of them whose two
    /// neighbours do too.
    std::vector<Index> bare_corners, outer_corners;
    std::vector<CoarseStrip> coarse_strips;
    std::vector<Run> copies; // from own blocks
  };

  HaloPlan(const Grid &grid, int width, bool has_corners,
           const std::array<bool, 2> &periodic); // Collective.

  /// Returns a plan whose "halo" is a copy of each block with a margin all round, corners included:
  /// its shape is that of the padded block. Collective.
  static HaloPlan for_padded_copies(const Grid &grid, int margin,
                                    const std::array<bool, 2> &periodic);

  const Communicator &communicator;
  std::vector<OwnBlock> blocks;
  std::size_t halo_points = 0;
  std::vector<Message> incoming, outgoing;

private:
  explicit HaloPlan(const Communicator &communicator) : communicator(communicator) {}

  /// Tells each rank which of its points are `wanted` here.
  void agree(std::vector<std::vector<Run>> wanted);
};

} // namespace tarn
