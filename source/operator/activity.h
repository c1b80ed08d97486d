#pragma once

#include "grid/lattice.h"
#include "kernel/kernel.h"

#include <vector>

namespace tarn {

/// Knows which points of a block are worth a sweep. Dry land and still water start with a state of
/// zero. A point stays so if its whole stencil is zero and one sweep has left it at zero, so
/// skipping it changes no bit of the result.
class Activity {
public:
  explicit Activity(const BlockShape &shape);

  /// These points, in the block's indices, take part until after the next sweep.
  void activate(const Box &box);
  void activate_all() { activate({{0, 0}, {shape.nx, shape.ny}}); }
  void after_sweep();

  /// Says that these points of row `j` were changed by something other than a sweep.
  void note_change(int j, const Span &columns) {
    // A sweep takes a vector for known if its first point is.
    constexpr int lanes = 16;
    nonzero[j] =
        nonzero[j].with({columns.first / lanes * lanes, (columns.end + lanes - 1) / lanes * lanes});
    has_changed = true;
  }

  /// Makes all points active for good, as is needed for vectors of which nothing is known.
  void assume_nonzero();

  /// Brings `active` up to date with the nonzero points and with the block's `halo`, or null if
  /// that is zero.
  template <typename Number>
  void update(const Number *halo, int n_fields);

  /// Widens `extremes` by the points that are not active.
  template <typename Number>
  void measure_resting(const Number *terrain, const Latitude *latitudes,
                       const KernelSettings &scheme, Extremes &extremes);

  /// Returns whether these points of row `j` are zero in every vector.
  bool is_zero(int j, const Span &columns) const {
    return !is_activated && (nonzero[j].end <= columns.first || nonzero[j].first >= columns.end);
  }

  std::size_t active_points() const { return n_active; }

  /// BlockView explains these two.
  std::vector<Span> active, nonzero;

private:
  struct Resting {
    Span around = {-1, -1};
    Extremes extremes;
  };

  template <typename Number>
  void scan_halo(const Number *halo, int n_fields);

  BlockShape shape;
  std::vector<Span> activated, beside_halo;
  std::vector<unsigned char> sides_seen; // for each short row of the halo: 1 west, 2 east
  std::array<Span, 2> ends_seen; // what is not zero in the halo to the south, and to the north
  std::vector<Resting> resting;
  std::size_t n_active = 0;
  bool is_activated = false, has_changed = false, is_saturated = false;
};

} // namespace tarn
