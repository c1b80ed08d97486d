#pragma once

#include <array>
#include <cmath>

namespace tarn {

/// What a row of points owes to its place on the sphere. As it is made without arguments, it is a
/// row of the plane. See "The sphere" in doc/method.md.
struct Latitude {
  Latitude() = default;

  /// Takes the latitude and its spacing in radians, and the sphere's rotation in rad/s.
  Latitude(double angle, double spacing, double radius, double rotation)
      : shrink(std::cos(angle)), south_excess(std::cos(angle - spacing / 2) / shrink - 1),
        north_excess(std::cos(angle + spacing / 2) / shrink - 1),
        narrowing(spacing * std::tan(angle)), curvature{std::tan(angle) / radius,
                                                        spacing / (radius * shrink * shrink)},
        coriolis{2 * rotation * std::sin(angle), 2 * rotation * spacing * shrink} {
    const double face = std::cos(angle - spacing / 2);
    for (int p = 0; p < 4; ++p) {
      stencil_excess[p] = std::cos(angle + (p - 2) * spacing) / face - 1;
      stencil_excess_slope[p] = -spacing * std::sin(angle + (p - 2) * spacing) / face;
    }
  }

  /// Returns the longer of its two faces along x, over its own length.
  double widest() const { return 1 + std::fmax(south_excess, north_excess); }

  double shrink = 1;                         // a cell's length along x, over that at the equator
  double south_excess = 0, north_excess = 0; // a face's length over the cell's, less 1
  double narrowing = 0;                      // the slope of -log(shrink)
  /// Each has its value and its slope along y. The curvature is that of the parallel, in 1/m.
  std::array<double, 2> curvature = {}, coriolis = {};
  /// The lengths of the four rows round the southern face over that face's, less 1.
  std::array<double, 4> stencil_excess = {}, stencil_excess_slope = {};
};

} // namespace tarn
