// The face of `weno classic`, the WENO-XS scheme of Xing and Shu (2005), between the middle two of
// six points.

/// Jiang and Shu's three parabolas on the points i-2 .. i+2, at the face i+1/2, kept as
/// differences.
template <typename N>
struct Parabolas {
  N centre;
  Triple<N> offset; // q = centre + offset / 6
  Triple<N> slope;  // times 2
  Triple<N> curvature;
};

template <typename N>
TARN_INLINE Parabolas<N> weno_parabolas(const std::array<N, 5> &f) {
  const N a = f[1] - f[0], b = f[2] - f[1], c = f[3] - f[2], d = f[4] - f[3];
  return {f[2],
          {5 * b - 2 * a, b + 2 * c, 4 * c - d},
          {3 * b - a, b + c, 3 * c - d},
          {b - a, c - b, d - c}};
}

/// Returns the parabolas' weights, from the indicators of Jiang and Shu (1996), each times 4.
template <typename N>
TARN_INLINE Weights<N> weno_weights(const Parabolas<N> &q, const N &epsilon) {
  Triple<N> beta;
  TARN_UNROLL
  for (int i = 0; i < 3; ++i)
    beta[i] = 4 * epsilon + square(q.slope[i]) + ratio<N>(13, 3) * q.curvature[i] * q.curvature[i];
  return nonlinear_weights<Variant::classic, N>({N(1), N(6), N(3)}, beta);
}

template <typename N>
TARN_INLINE N weno_value(const Parabolas<N> &q, const Weights<N> &w) {
  const N offset = w.of[0] * q.offset[0] + w.of[1] * q.offset[1] + w.of[2] * q.offset[2];
  return q.centre + offset * (ratio<N>(1, 6) / w.sum);
}

template <int dim, typename N, typename Stencil, typename Output>
TARN_INLINE void weno_face(const Stencil &s, const N &alpha, const Constants<N> &k,
                           const Output &out) {
  const auto basis = roe_average<dim>(s[2], s[3], k);
  std::array<Vector<dim, N>, 6> u, f;
  std::array<N, 6> b;
  TARN_UNROLL
  for (int i = 0; i < 6; ++i) {
    u[i] = unknowns<dim>(s[i], s[i].rise());
    f[i] = flux<dim>(s[i], s[i].rise(), k.gravity);
    b[i] = -s[i].level_depth();
  }
  const std::array<Parabolas<N>, 2> bed_parabolas = {
      weno_parabolas<N>({b[0], b[1], b[2], b[3], b[4]}),
      weno_parabolas<N>({b[5], b[4], b[3], b[2], b[1]})};

  Vector<dim, N> flux_waves, bed_waves;
  TARN_UNROLL
  for (int wave = 0; wave <= dim; ++wave) {
    std::array<N, 5> plus, minus;
    TARN_UNROLL
    for (int i = 0; i < 5; ++i) {
      plus[i] = basis.project(wave, f[i]) + alpha * basis.project(wave, u[i]);
      minus[i] = basis.project(wave, f[5 - i]) - alpha * basis.project(wave, u[5 - i]);
    }
    // The split fluxes are twice the paper's, hence the 4.
    const N epsilon = 4 * k.epsilon * basis.scale_squared(wave);
    const Parabolas<N> from_left = weno_parabolas(plus), from_right = weno_parabolas(minus);
    const Weights<N> left = weno_weights(from_left, epsilon);
    const Weights<N> right = weno_weights(from_right, epsilon);
    flux_waves[wave] = weno_value(from_left, left) + weno_value(from_right, right);
    bed_waves[wave] = weno_value(bed_parabolas[0], left) + weno_value(bed_parabolas[1], right);
  }
  const auto face = from_waves<dim, Variant::classic>(basis, flux_waves, bed_waves);

  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    out.value(c).set(face.flux[c] + k.gravity * s[2].rise() * face.bed[c],
                     face.flux[c] + k.gravity * s[3].rise() * face.bed[c]);
}
