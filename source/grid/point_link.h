#pragma once

#include "grid/grid.h"

namespace tarn {

/// Joins a rank that asks about some points of a grid with the ranks that own them. It is how two
/// levels, whose partitions differ, pass numbers for single points.
class PointLink {
public:
  /// An own point that some rank, perhaps this one, has asked about.
  struct Served {
    int block;
    Index point; // in the block's indices
    Location at;
  };

  /// The grid must have all `asked` points, which may repeat. Collective.
  PointLink(const Grid &grid, const std::vector<Index> &asked);

  /// These send `count` numbers for each point: from the order of `served` to that of `asked`, and
  /// back. Collective.
  std::vector<double> to_askers(std::vector<double> of_served, int count) const;
  std::vector<double> to_owners(std::vector<double> of_asked, int count) const;

  std::vector<Served> served;

private:
  const Communicator &communicator;
  std::vector<int> owners, askers; // of each asked point, and of each served one
};

} // namespace tarn
