#pragma once

// How a parent's water and its children's follow from each other when the mesh changes.
//
// Each level samples its own bed, so even still water has another volume on each. That difference
// belongs to the ground, and must make no wave. All other water is conserved.

#include "refinement/interpolation.h"

#include <optional>

namespace tarn {

/// A cell's start, and its rise since.
struct Member {
  double level, level_depth;
  bool is_solid;
  double rise = 0;

  double depth() const { return level_depth + rise; }
  /// Returns the depth under a surface, which is exactly `level_depth` at its own level.
  double depth_under(double surface) const {
    return is_solid ? 0 : std::max((surface - level) + level_depth, 0.0);
  }
};

struct Family {
  /// Gives the children the parent's water, which `stencil` holds, and their discharges and slopes
  /// in `water`. Returns the depth that resampling adds.
  double split(const CoarseStencil &stencil, const KernelSettings &scheme, Children::Term &water);

  /// Gives the parent its children's volume, and returns the same.
  double merge();

  template <typename Value>
  double mean(const Value &of) const {
    double sum = 0;
    for (int child = 0; child < 4; ++child)
      sum += shares[child] * of(children[child]);
    return sum;
  }

  Member parent;
  std::array<Member, 4> children;
  std::array<double, 4> shares; // of the parent's area

private:
  std::optional<double> first_surface() const;
  double depth_at_start() const;
  double gain_from_sampling(double drop) const;
  bool is_still() const;
  void fill(double depth, const std::array<double, 4> &tilt);
};

} // namespace tarn
