#pragma once

#include "grid/lattice.h"

#include <vector>

namespace tarn {

/// The pieces in which ranks share a lattice: a block wide, and enough of them to share out evenly.
class Tiles {
public:
  Tiles(const Lattice &lattice, int n_ranks);

  std::size_t count() const { return static_cast<std::size_t>(along[0]) * along[1]; }
  Box box(std::size_t tile) const;
  std::size_t tile_of(const Index &point) const {
    return static_cast<std::size_t>(point[1] / size[1]) * along[0] + point[0] / size[0];
  }

  /// Shares the tiles out at equal costs. Recursive bisection keeps each rank's part compact.
  std::vector<int> owners(const std::vector<double> &costs) const;
  std::vector<int> owners_by_area() const;

  Index size, along;

private:
  Index cells;
  int n_ranks;
};

} // namespace tarn
