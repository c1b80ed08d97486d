// Maps over many runs, made from the GeoTIFFs of each. Nothing here communicates.
#pragma once

#include "gis/coordinate_system.h"
#include "grid/lattice.h"

#include <filesystem>
#include <functional>
#include <vector>

namespace tarn {

struct RunMaps {
  std::filesystem::path depth, bed;
  double weight;
};

/// The greatest depth of some runs, and the share of their weight that floods each cell.
class CombinedMaps {
public:
  /// One row of `lattice`, with NaN for no value. The bed is that of the finest run.
  struct Row {
    int j;
    const double *depth, *share, *bed;
  };

  /// Takes the runs that cover the same ground as the first, on the finest grid among them.
  explicit CombinedMaps(const std::vector<RunMaps> &all);

  /// Writes PREFIXmax_depth.tif and PREFIXflood_share.tif, a band of rows at a time. Each says in
  /// its `description` which runs it is of. Failures are RunErrors.
  void write(const std::filesystem::path &prefix, const std::string &description,
             const std::function<void(const Row &)> &show) const;

  /// Removes those maps that `write` has left in a folder, unless they have been renamed.
  static void remove_from(const std::filesystem::path &folder);

  std::vector<std::size_t> left_out; // by their place among all
  double total_weight = 0;
  Lattice lattice; // in the map's coordinates
  CoordinateSystem system;
  bool has_several_grids = false;

private:
  std::vector<RunMaps> runs;
  std::size_t finest = 0;
};

} // namespace tarn
