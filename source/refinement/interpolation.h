#pragma once

// From a coarse cell and its neighbours to its children. Values count as means over cells, so the
// children's mean is the parent's, and the fluxes of two levels agree to the scheme's order.

#include "kernel/kernel.h"
#include "refinement/dense_output.h"

namespace tarn {

/// The numbers that a finer level gets of a coarse point. From `bed` on they are interpolated: the
/// surface and the two discharges follow for each term of the DenseOutput.
struct CoarseRecord {
  static constexpr int level = 0, level_depth = 1, solid = 2, friction = 3, rise = 4, bed = 5;
  /// The value of `solid` where only a still coarser level has the ground.
  static constexpr double absent = 2;
  static constexpr int term(int number) { return 6 + 3 * number; }
  static constexpr int size(int n_terms) { return term(n_terms); }
};

/// The records round a parent, which is at `centre`. In 1D the step along y is 0.
struct CoarseStencil {
  const double *at(int i, int j) const { return centre + i * step[0] + j * step[1]; }

  const double *centre;
  std::array<std::ptrdiff_t, 2> step;
  int n_terms;
};

/// Four children: south-west, south-east, north-west and north-east. In 1D the last two repeat the
/// first. They have their parent's level.
struct Children {
  /// For each child the rise and the discharges; then their slopes along x, and along y.
  using Term = std::array<double, 36>;
  static constexpr int place(int kind, int child, int component) {
    return 12 * kind + 3 * child + component;
  }

  std::array<double, 4> bed; // above the parent's
  std::array<std::array<double, 4>, 2> bed_slope;
  std::array<Term, DenseOutput::max_terms> terms;
  int n_terms; // Rough water gets only the first two, which keep depths positive.
};

/// Returns how many cells to each side of the parent `interpolate` reads.
constexpr int interpolation_margin(const SchemeTraits &method) {
  return method.has_slopes() ? 2 : 1;
}

/// Is of fifth order where the method is and the water is deep and smooth, and else limited and
/// linear. A level surface stays exactly level. The parent must not be solid.
void interpolate(const CoarseStencil &stencil, const KernelSettings &scheme, Children &children);

} // namespace tarn
