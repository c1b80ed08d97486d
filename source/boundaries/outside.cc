#include "boundaries/outside.h"

#include <algorithm>
#include <cmath>

namespace tarn {

void LastingCurrent::follow(double rise, double dt, double celerity, double crossing_time,
                            double gravity) {
  if (rise * reference_rise > 0 && std::abs(rise) < 2 * std::abs(reference_rise)) {
    duration += dt;
  } else {
    reference_rise = rise;
    duration = 0;
  }
  // No wave that started in the domain takes this long to pass.
  if (duration > 2 * crossing_time)
    outflow_velocity = std::clamp(outflow_velocity + dt / crossing_time * gravity / celerity * rise,
                                  -2 * celerity, 2 * celerity);
}

} // namespace tarn
