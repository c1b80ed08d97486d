#pragma once

#include "processes/padded_field.h"
#include "processes/storm_path.h"

namespace tarn {

/// A storm's wind and pressure on those blocks of a PaddedLayout that it reaches.
class StormField {
public:
  /// Both must outlive it.
  StormField(const StormPath &path, const PaddedLayout &layout)
      : path(path), layout(layout), patches(layout.grid.own_blocks().size()) {}

  void update(double time);

  /// Returns the points of a padded block beyond which all is 0, in the lattice's indices.
  const Box &extent(std::size_t block) const { return patches[block].extent; }

  /// The pressure is less the ambient one.
  struct Row {
    const double *wind_x, *wind_y, *pressure;
  };

  /// Returns the values from `offset` on. The block must have an extent.
  Row row(std::size_t block, std::size_t offset) const;

private:
  struct Patch {
    Box extent;
    std::array<std::vector<double>, 3> values; // as in Row
  };

  struct Ring {
    double wind_over_radius, pressure;
  };

  bool reaches(int axis, int index) const;
  Box find_extent(std::size_t block) const;
  void tabulate(const HollandVortex &vortex);
  void sample(std::size_t block, const HollandVortex &vortex);

  const StormPath &path;
  const PaddedLayout &layout;
  std::vector<Patch> patches;
  std::optional<double> last_time;
  Position centre = {}, half_size = {}; // of a rectangle round the storm
  double outermost = 0;                 // the last ring's radius
  std::vector<Ring> rings;
};

} // namespace tarn
