// What the sphere adds to the planar scheme in longitude and latitude. All of it vanishes with the
// discharge, so still water stays exactly still. See "The sphere" in doc/method.md.

/// Returns the rates of the discharges from rotation and from the turning of the axes. They are
/// linear in `q` and in two entries of the tensor q u: (x, y), and (y, y) less (x, x).
template <typename N>
TARN_INLINE std::array<N, 2> turning(const N &coriolis, const N &curvature,
                                     const std::array<N, 2> &q, const N &shear, const N &stretch) {
  return {multiply_add(coriolis, q[1], (curvature + curvature) * shear),
          multiply_add(curvature, stretch, -(coriolis * q[0]))};
}

/// Returns the same for water with the discharge `q` and the velocity `u`.
template <typename N>
TARN_INLINE std::array<N, 2> turning(const N &coriolis, const N &curvature,
                                     const std::array<N, 2> &q, const std::array<N, 2> &u) {
  return turning(coriolis, curvature, q, q[0] * u[1], multiply_add(q[1], u[1], -(q[0] * u[0])));
}

/// Returns the rates of the slopes of U along `direction`, by the chain rule. `p` is in the frame
/// of x.
template <typename N, typename Point>
TARN_INLINE Vector<2, N> sphere_slope_rates(const Point &p, int direction, const N &coriolis,
                                            const N &curvature) {
  const std::array<N, 2> q = {p.slope(direction, normal), p.slope(direction, tangential)};
  const auto [east, north] =
      turning(coriolis, curvature, q, p.momentum_flux_slope(direction, across),
              p.normal_stress_difference_slope(direction));
  return {curvature * q[1], east, north};
}

/// A finite difference flux is no mean over the face, so that of (length q) is not the face's
/// length times that of q. This returns the difference over that length, which fifth order needs.
template <typename N, typename Stencil>
TARN_INLINE N flux_of_lengths(const Stencil &s, const FourPoints<N> &excess,
                              const FourPoints<N> &excess_slope) {
  FourPoints<N> q, slope;
  TARN_UNROLL
  for (int i = 0; i < 4; ++i) {
    q[i] = excess[i] * s[i].discharge(along);
    slope[i] = excess[i] * s[i].slope(along, normal) + excess_slope[i] * s[i].discharge(along);
  }
  return linear_limits(q, slope).value.mean;
}
