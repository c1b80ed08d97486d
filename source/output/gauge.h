#pragma once

#include "boundaries/sides.h"
#include "case/geometry.h"
#include "operator/state_view.h"

#include <array>

namespace tarn {

/// A point between four cell centres, whose values may belong to different ranks.
class Gauge {
public:
  /// The surface, depth, two discharges and tracer of each of the four cells.
  static constexpr int n_samples = 20;

  /// The surface, depth, two velocities and tracer.
  using Reading = std::array<double, 5>;

  /// Throws an InputError if the gauge is outside the grid or in one of this rank's solid cells.
  Gauge(const Place &given, const Frame &frame, const Sides &sides, const StateView &state);

  /// Moves it to the finest level from `level` on that has all its cells. Returns whether any has.
  bool follow_mesh(const StateView &level);
  int level() const { return state->grid().level(); }

  /// Writes this rank's share of the samples and zero for the rest: their sum over ranks is exact.
  void sample(double *samples) const;

  /// Interpolates over the wet cells alone, since the bed of a dry one is no water level.
  Reading interpolate(const double *samples, double dry_depth) const;

private:
  struct Corner {
    int block; // -1 on another rank
    Index point;
    double weight;
  };

  Position position;
  bool wraps;
  const StateView *state = nullptr;
  std::array<Corner, 4> corners{};
  int nearest = 0;
};

} // namespace tarn
