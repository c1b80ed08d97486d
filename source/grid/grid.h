#pragma once

#include "base/parallel.h"
#include "grid/lattice.h"
#include "kernel/layout.h"

#include <map>
#include <memory>
#include <vector>

namespace tarn {

/// A rectangle of one rank's points: the unit of sweeping.
struct Block {
  Box box;
  int owner = 0;
  std::size_t first_point = 0; // among the owner's points

  Index to_local(const Index &p) const { return {p[0] - box.first[0], p[1] - box.first[1]}; }
  Index to_global(int i, int j) const { return {box.first[0] + i, box.first[1] + j}; }

  /// Returns where a point of the lattice lies in the owner's arrays.
  Location location(const Index &point) const {
    const auto [i, j] = to_local(point);
    return BlockShape{box.size[0], box.size[1]}.location(i, j).after(first_point);
  }

  /// Returns the number among the owner's points of a point in the block's own indices.
  std::size_t number(const Index &p) const {
    return first_point + static_cast<std::size_t>(p[1]) * box.size[0] + p[0];
  }
};

/// Points whose faces on `side` lie on the boundary with the id `id`.
struct BoundaryStrip {
  Box box;
  int side = 0;
  unsigned int id = 0;
};

/// Some points of a level of refinement, which cover whole cells of the level before.
struct MeshPatch {
  Box box;
  int owner = 0;

  bool operator==(const MeshPatch &other) const { return box == other.box && owner == other.owner; }
};

/// The patches of all ranks, for each level from the first refined one on. Their order must not
/// depend on their owners.
using Mesh = std::vector<std::vector<MeshPatch>>;

/// Which points exist and who owns them. Every rank knows every block, as there are few.
class Grid {
public:
  /// Builds it from this rank's cells and their boundary faces. Collective.
  Grid(MPI_Comm communicator, const Lattice &lattice, std::vector<Box> own_cells,
       const std::vector<BoundaryStrip> &own_boundary);

  /// Builds a level of refinement over `base`, which must outlive it. Collective.
  Grid(const Grid &base, int level, std::vector<MeshPatch> patches);

  /// These are 0, the grid itself and nothing, unless it is a level of refinement.
  int level() const { return halvings; }
  const Grid &base() const { return *coarsest; }
  const std::vector<MeshPatch> &patches() const { return given_patches; }

  /// Returns whether this level or a coarser one has the point's ground.
  bool is_in_domain(const Index &point) const {
    return base().find({point[0] >> halvings, point[1] >> halvings}) != nullptr;
  }

  /// Returns the patches, joined in a way that does not depend on their owners.
  std::vector<Box> joined_patches() const;

  const Communicator &communicator() const { return *comm; }
  const Lattice &lattice() const { return points; }
  const std::vector<Block> &all_blocks() const { return blocks; }
  const std::vector<Block> &own_blocks() const { return mine; }
  std::size_t own_points() const { return n_own_points; }
  std::size_t total_points() const { return n_points; }

  /// Calls `visit` with each own point's index in the lattice and its place in the own arrays.
  template <typename Visit>
  void for_each_own_point(const Visit &visit) const {
    for (const Block &block : mine)
      for (int j = 0; j < block.box.size[1]; ++j)
        for (int i = 0; i < block.box.size[0]; ++i)
          visit(block.to_global(i, j), block.location(block.to_global(i, j)));
  }

  /// Returns the block of a point, or null outside the triangulation.
  const Block *find(const Index &point) const;

  /// Returns the number among `own_blocks` of a point's block, or -1.
  int find_own(const Index &point) const;

  /// Returns the blocks that have a point of `box`, in the order of `all_blocks`.
  std::vector<const Block *> find_all(const Box &box) const;

  /// Returns whether it has a cell within `bounds`.
  bool reaches(const Bounds &bounds) const;
  /// Returns the number among `own_blocks` of one of `all_blocks`, or -1.
  int own_number(const Block &block) const {
    return block.owner == comm->rank() ? static_cast<int>(&block - blocks.data()) - first_own_block
                                       : -1;
  }

  /// Returns the faces on the domain's boundary.
  const std::vector<BoundaryStrip> &boundary() const { return strips; }

  unsigned int boundary_id(const Index &point, int side) const;

private:
  /// The numbers of the boxes that touch each square of a coarse lattice.
  using Bins = std::map<Index, std::vector<int>>;

  void share_blocks(std::vector<Box> own_cells);
  void share_boundary(const std::vector<BoundaryStrip> &own_boundary);

  std::shared_ptr<const Communicator> comm;
  const Grid *coarsest = this;
  int halvings = 0;
  std::vector<MeshPatch> given_patches;
  Lattice points;
  std::vector<Block> blocks, mine;
  std::vector<BoundaryStrip> strips;
  Bins block_bins, strip_bins;
  int first_own_block = 0;
  std::size_t n_own_points = 0, n_points = 0;
};

} // namespace tarn
