#pragma once

// States on a boundary face that keep the invariant u - 2c, which arrives from inside. The velocity
// u counts into the domain.

#include <tarn/boundary.h>

#include <algorithm>
#include <cmath>

namespace tarn {

/// Rises from 0 at `from` to 1 at `to`, and is level beyond them.
inline double ramp(double x, double from, double to) {
  return std::clamp((x - from) / (to - from), 0.0, 1.0);
}

class OutgoingInvariant {
public:
  using State = FaceBoundary::State;

  OutgoingInvariant(const BoundaryFace &face, const State &inside)
      : inside(inside), gravity(face.gravity), celerity(std::sqrt(gravity * inside.depth)) {}

  /// Returns the celerity of water whose surface is at `surface`, less that inside.
  double change_to(double surface) const {
    return std::sqrt(gravity * std::max(inside.depth + (surface - inside.surface), 0.0)) - celerity;
  }

  /// Returns the change of celerity at which the outflow is critical.
  double critical_change() const {
    return std::max(-(inside.inflow_velocity + celerity) / 3, -celerity);
  }
  double stagnant_change() const { return std::max(-inside.inflow_velocity / 2, -celerity); }

  /// Returns the state whose celerity is greater by `change`. No change gives exactly the inside.
  State after(double change) const {
    const double rise = change * (2 * celerity + change) / gravity;
    return {inside.surface + rise, std::max(inside.depth + rise, 0.0),
            inside.inflow_velocity + 2 * change, inside.tangential_velocity};
  }

  bool is_supercritical_outflow() const { return inside.inflow_velocity < -celerity; }

  /// Returns the most that can leave: nothing outside can draw water faster than at critical flow.
  State free_outflow() const {
    return is_supercritical_outflow() ? inside : after(critical_change());
  }

  /// Returns the height of the hydraulic jump that a supercritical `flow` can hold in place.
  double sequent_rise(const State &flow) const {
    const double h = flow.depth, u = flow.inflow_velocity;
    return std::sqrt(0.25 * h * h + 2 * h * u * u / gravity) - 1.5 * h;
  }

  /// Nothing travels upstream against a supercritical outflow, unless `surface` drowns it.
  bool runs_out_freely(double surface) const {
    return is_supercritical_outflow() && surface <= inside.surface + sequent_rise(inside);
  }

  const State inside;
  const double gravity, celerity;
};

} // namespace tarn
