// The shallow water equations in the pre-balanced form (3.3).

/// The components of the unknowns and of their fluxes, in the frame of an axis.
enum Component { mass = 0, normal = 1, tangential = 2 };

/// Directions of a velocity or a slope, in the frame of an axis.
enum Direction { along = 0, across = 1 };

template <int dim, typename N>
using Vector = std::array<N, dim + 1>;

template <typename N>
struct Constants {
  N gravity;
  N dry_depth;
  N epsilon;
  bool has_ocean_cells; // see KernelSettings
};

/// Returns a fraction, rounded only once in any precision.
template <typename N>
TARN_INLINE N ratio(int numerator, int denominator) {
  return N(numerator) / N(denominator);
}

template <typename N>
TARN_INLINE N square(const N &x) {
  return x * x;
}

/// Returns the surface at `to` less that at `from`. Differences come first, so elevation costs no
/// digits.
template <typename Point>
TARN_INLINE auto surface_step(const Point &from, const Point &to) {
  return (to.level() - from.level()) + (to.rise() - from.rise());
}

template <typename Point>
TARN_INLINE auto wave_speed(const Point &p) {
  return abs(p.velocity(along)) + p.celerity();
}

/// Returns U of (3.3) at a point whose surface is `eta` above the datum.
template <int dim, typename N, typename Point>
TARN_INLINE Vector<dim, N> unknowns(const Point &p, const N &eta) {
  Vector<dim, N> u;
  u[mass] = eta;
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    u[normal + d] = p.discharge(d);
  return u;
}

/// Returns F(U, b) of (3.4), with g (eta^2 / 2 - eta b) written in terms of the depth.
template <int dim, typename N, typename Point>
TARN_INLINE Vector<dim, N> flux(const Point &p, const N &eta, const N &g) {
  Vector<dim, N> f;
  f[mass] = p.discharge(along);
  f[normal] = p.discharge(along) * p.velocity(along) + g * eta * (p.depth() - 0.5 * eta);
  if constexpr (dim == 2)
    f[tangential] = p.discharge(across) * p.velocity(along);
  return f;
}

/// Returns the slope of q_a u_b, by the chain rule.
template <typename N>
TARN_INLINE N advection_slope(const N &u_a, const N &u_b, const N &q_a_slope, const N &q_b_slope,
                              const N &depth_slope) {
  return u_b * (q_a_slope - u_a * depth_slope) + u_a * q_b_slope;
}

/// Returns the slope of F in `direction`: Phi of (3.5) along the axis, and its Psi across. The
/// point holds the part that is the same for every datum.
template <int dim, typename N, typename Point>
TARN_INLINE Vector<dim, N> flux_slope(const Point &p, int direction, const N &eta, const N &g) {
  Vector<dim, N> phi;
  phi[mass] = p.slope(direction, normal);
  phi[normal] = p.momentum_flux_slope(direction, along) - g * eta * p.bed_slope(direction);
  if constexpr (dim == 2)
    phi[tangential] = p.momentum_flux_slope(direction, across);
  return phi;
}

/// The eigenvectors (1, u - c, v), (1, u + c, v) and (0, 0, 1) of the flux Jacobian.
/// The two gravity waves are carried times 2c, which saves a multiplication in each projection.
template <int dim, typename N>
struct Characteristics {
  enum Wave { slow = 0, fast = 1, shear = 2 };

  N u, v, c;
  N inverse_2c;

  TARN_INLINE N project(int wave, const Vector<dim, N> &f) const {
    if constexpr (dim == 2)
      if (wave == shear)
        return f[tangential] - v * f[mass];
    return wave == slow ? (u + c) * f[mass] - f[normal] : f[normal] - (u - c) * f[mass];
  }

  TARN_INLINE Vector<dim, N> combine(const Vector<dim, N> &w) const {
    Vector<dim, N> f;
    f[mass] = (w[slow] + w[fast]) * inverse_2c;
    f[normal] = ((u - c) * w[slow] + (u + c) * w[fast]) * inverse_2c;
    if constexpr (dim == 2)
      f[tangential] = v * f[mass] + w[shear];
    return f;
  }

  /// Returns the square of the factor by which `project` scales a wave.
  TARN_INLINE N scale_squared(int wave) const { return wave == shear ? N(1) : 4 * c * c; }
};

/// Returns the basis of the velocities of Roe (1981), and of the celerity of the mean depth.
template <int dim, typename N, typename Point>
TARN_INLINE Characteristics<dim, N> roe_average(const Point &left, const Point &right,
                                                const Constants<N> &k) {
  const N c = sqrt(k.gravity * max(0.5 * (left.depth() + right.depth()), k.dry_depth));
  const N sum = left.celerity() + right.celerity();
  const N inverse = 1 / (c * sum);
  Vector<dim, N> mean;
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    mean[d] =
        (left.celerity() * left.velocity(d) + right.celerity() * right.velocity(d)) * (c * inverse);
  return {mean[along], mean[dim - 1], c, 0.5 * sum * inverse};
}
