#pragma once

// The cyclone of Holland (1980). doc/storms.md gives the formulas and their sources.

#include <tarn/field.h>

#include <algorithm>
#include <cmath>

namespace tarn {

constexpr double air_density = 1.15;
constexpr double storm_reach = 1e6; // in m from the centre; it fades over the outer half

/// A storm at one time, in the case's coordinates and in SI units.
struct StormState {
  Position centre;
  std::array<double, 2> velocity;
  double max_wind, pressure_drop, max_wind_radius;
  double coriolis; // at the centre
};

/// The wind 10 m above the sea is the gradient wind times `turn` at right angles to the radius,
/// plus the gradient wind times `drift`.
class HollandVortex {
public:
  explicit HollandVortex(const StormState &storm) : storm(storm) {
    constexpr double surface_share = 0.9, ten_minute_share = 0.88;
    // A weak, fast storm would be left with no vortex.
    const double speed = std::hypot(storm.velocity[0], storm.velocity[1]),
                 carried = std::min(speed, 0.5 * storm.max_wind);
    peak = (storm.max_wind - carried) / surface_share;
    shape =
        std::clamp(air_density * M_E * peak * peak / std::max(storm.pressure_drop, 1.0), 1.0, 2.5);
    turn = (storm.coriolis < 0 ? -1 : 1) * surface_share * ten_minute_share;
    for (int a = 0; a < 2 && carried > 0; ++a)
      drift[a] = storm.velocity[a] * carried / (speed * peak);
  }

  struct Ring {
    double gradient_wind, pressure; // less the ambient one
  };

  Ring at(double radius) const {
    if (radius <= 0)
      return {0, -storm.pressure_drop};
    const double power = std::pow(storm.max_wind_radius / radius, shape), decay = std::exp(-power),
                 spin = 0.5 * radius * std::abs(storm.coriolis),
                 out = std::clamp(2 * radius / storm_reach - 1, 0.0, 1.0),
                 fade = 1 - out * out * (3 - 2 * out);
    return {fade * (std::sqrt(peak * peak * M_E * power * decay + spin * spin) - spin),
            fade * storm.pressure_drop * (decay - 1)};
  }

  double turn;
  std::array<double, 2> drift = {};

private:
  StormState storm;
  double peak, shape;
};

} // namespace tarn
