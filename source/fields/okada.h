#pragma once

// Okada (1985), "Surface deformation due to shear and tensile faults in a half-space", BSSA 75.

namespace tarn {

/// Even slip on a rectangle in an elastic half-space, with a Poisson ratio of 0.25. The origin is
/// on the surface, above the middle of the upper edge. x runs along the strike, and the rectangle
/// dips towards negative y.
struct Dislocation {
  /// Returns how far the surface rises. On a fault's trace it is the mean of the two sides.
  double uplift(double x, double y) const;

  /// Returns the distance from a place on the surface to the nearest point of the rectangle.
  double distance(double x, double y) const;

  double length, width, top_depth;
  double sin_dip, cos_dip;
  double strike_slip, dip_slip, opening; // left-lateral, reverse and apart
};

} // namespace tarn
