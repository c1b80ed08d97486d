// The HWENO limiter, which rebuilds a point's slope from its two neighbours.

/// Returns nu^mod (2.18) from the slopes (2.17) of three parabolas through a scalar's neighbours.
template <Variant variant, typename N>
TARN_INLINE N limited_derivative(const N &left_step, const N &right_step, const N &left_slope,
                                 const N &right_slope, const N &epsilon) {
  const Triple<N> p = {2 * left_step - left_slope, 2 * right_step - right_slope,
                       0.5 * (left_step + right_step)};
  const Triple<N> beta = {
      epsilon + square(p[0]) + ratio<N>(13, 3) * square(left_step - left_slope),
      epsilon + square(p[1]) + ratio<N>(13, 3) * square(right_step - right_slope),
      epsilon + square(p[2]) + ratio<N>(13, 12) * square(right_step - left_step)};
  const Weights<N> w = nonlinear_weights<variant, N>({N(1), N(1), N(2)}, beta);
  return (w.of[0] * p[0] + w.of[1] * p[1] + w.of[2] * p[2]) / w.sum;
}

/// Limits the slope along the axis at the middle one of three points, wave by wave (section 2.2).
template <int dim, Variant variant, typename N, typename Stencil>
TARN_INLINE Vector<dim, N> limit_slope(const Stencil &s, const Characteristics<dim, N> &basis,
                                       const Constants<N> &k) {
  Vector<dim, N> left_step, right_step, left_slope, right_slope;
  left_step[mass] = surface_step(s[0], s[1]);
  right_step[mass] = surface_step(s[1], s[2]);
  TARN_UNROLL
  for (int d = 0; d < dim; ++d) {
    left_step[normal + d] = s[1].discharge(d) - s[0].discharge(d);
    right_step[normal + d] = s[2].discharge(d) - s[1].discharge(d);
  }
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c) {
    left_slope[c] = s[0].slope(along, c);
    right_slope[c] = s[2].slope(along, c);
  }

  const N h = s[1].depth();
  // With next to no epsilon, the weights of a weak wave beside a strong one follow its noise, and
  // amplify round-off a billionfold. So a wave counts as rough only against the variation of all.
  N variation = square(basis.c) * (square(left_step[mass]) + square(right_step[mass]));
  TARN_UNROLL
  for (int c = normal; c <= dim; ++c)
    variation = variation + square(left_step[c]) + square(right_step[c]);

  Vector<dim, N> waves;
  TARN_UNROLL
  for (int wave = 0; wave <= dim; ++wave) {
    N epsilon = k.epsilon * basis.scale_squared(wave);
    if constexpr (variant == Variant::improved)
      epsilon = (wave == basis.shear ? 1 : 4) * relative_epsilon<N>() * square(basis.c * h) +
                ratio<N>(1, 10) * variation;
    waves[wave] = limited_derivative<variant>(
        basis.project(wave, left_step), basis.project(wave, right_step),
        basis.project(wave, left_slope), basis.project(wave, right_slope), epsilon);
  }
  Vector<dim, N> slope = basis.combine(waves);

  if constexpr (variant == Variant::improved) {
    const N h_left = s[0].depth(), h_right = s[2].depth();
    const auto deep =
        min(h, min(h_left, h_right)) > trusted_depth(max(h, max(h_left, h_right)), k.dry_depth);
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      slope[c] = select(deep, slope[c], N(0));
  }
  return slope;
}
