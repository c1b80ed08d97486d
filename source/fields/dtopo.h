#pragma once

#include "grid/lattice.h"

#include <filesystem>
#include <vector>

namespace tarn {

/// GeoClaw's displacements of the bed, on even nodes at several times. The readers throw an
/// InputError.
struct Dtopo {
  /// Reads type 1: rows of t, x, y and the displacement.
  static Dtopo read_list(const std::filesystem::path &path);

  /// Reads types 2 and 3: a header of nine numbers, and then a grid for each time.
  static Dtopo read_grids(const std::filesystem::path &path);

  Bounds extent = {}; // from the first node to the last
  Index nodes = {};
  std::vector<double> times = {};  // They never fall. One that comes twice is a jump.
  std::vector<double> values = {}; // x fastest, then y from the south, then the time
};

} // namespace tarn
