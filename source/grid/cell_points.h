#pragma once

#include "grid/lattice.h"

#include <cmath>

namespace tarn {

/// Returns the points in a cell, for a triangulation that is laid out in the coordinates of
/// `lattice`.
template <int dim, typename Cell>
Box points_in(const Cell &cell, const Lattice &lattice) {
  const auto [lower, upper] = cell->bounding_box().get_boundary_points();
  Box box = {{0, 0}, {1, 1}};
  for (int a = 0; a < dim; ++a) {
    box.first[a] =
        static_cast<int>(std::lround((lower[a] - lattice.lower[a]) / lattice.spacing(a)));
    box.size[a] = static_cast<int>(std::lround((upper[a] - lower[a]) / lattice.spacing(a)));
  }
  return box;
}

} // namespace tarn
