#pragma once

// What the processes of the weather share.

#include "processes/catalogue.h"
#include "processes/storm_path.h"

namespace tarn {

/// Returns the central difference of fourth order, times 12, of values that are `step` apart.
inline double twelve_slopes(const double *at, int step) {
  return 8 * (at[step] - at[-step]) - (at[2 * step] - at[-2 * step]);
}

/// Turns a stress into the rate of the discharge. The full stress would drive a film at any speed.
class StressOnWater {
public:
  explicit StressOnWater(const Parameters &parameters)
      : full_depth(1e4 * parameters.scheme.dry_depth),
        scale(1 / (parameters.physics.density * full_depth)) {}

  double rate(double stress, double depth) const {
    return stress * scale * std::min(depth, double{full_depth});
  }

private:
  double full_depth, scale;
};

/// Adds what the gradient of a row's `pressure`, which lies on the grid's layout, does.
void add_pressure_rates(const ProcessGrid &grid, const double *pressure, const Process::Row &row,
                        const Source::Rates &rates);

/// Returns the process that drags the water with the sum of a wind and a storm's, and presses on it
/// with the storm's pressure.
std::shared_ptr<GridProcess> make_wind(const std::array<KeyedField, 2> &wind,
                                       const std::optional<StormPath> &storm);

} // namespace tarn
