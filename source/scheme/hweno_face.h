// The well-balanced HWENO face between the middle two of four points. See scheme.h for the
// conventions.

/// The four points' U, F and their slopes along the axis, measured from the face's datum.
template <int dim, typename N>
struct HermiteData {
  std::array<Vector<dim, N>, 4> u, u_slope, f, f_slope;
  Quadruple<N> bed, bed_slope;
};

template <typename Vectors>
TARN_INLINE auto component(const Vectors &v, int c) {
  return Quadruple<typename Vectors::value_type::value_type>{v[0][c], v[1][c], v[2][c], v[3][c]};
}

template <int dim, typename N, typename Stencil>
TARN_INLINE HermiteData<dim, N> hermite_data(const Stencil &s, const Quadruple<N> &eta,
                                             const N &g) {
  HermiteData<dim, N> data;
  TARN_UNROLL
  for (int i = 0; i < 4; ++i) {
    data.u[i] = unknowns<dim>(s[i], eta[i]);
    data.f[i] = flux<dim>(s[i], eta[i], g);
    data.f_slope[i] = flux_slope<dim>(s[i], along, eta[i], g);
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      data.u_slope[i][c] = s[i].slope(along, c);
    data.bed[i] = eta[i] - s[i].depth();
    data.bed_slope[i] = s[i].bed_slope(along);
  }
  return data;
}

/// The cubics of one wave of F + alpha U (side 0), or the mirror image for F - alpha U (side 1).
template <int dim, typename N>
TARN_INLINE Cubics<N> split_flux_cubics(const HermiteData<dim, N> &data,
                                        const Characteristics<dim, N> &basis, const N &alpha,
                                        int wave, int side) {
  Triple<N> f, phi;
  TARN_UNROLL
  for (int n = 0; n < 3; ++n) {
    const int i = side == 0 ? n : 3 - n;
    Vector<dim, N> split, split_slope;
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      const N u = data.u[i][c], u_slope = data.u_slope[i][c];
      split[c] = side == 0 ? data.f[i][c] + alpha * u : data.f[i][c] - alpha * u;
      split_slope[c] =
          side == 0 ? alpha * u_slope + data.f_slope[i][c] : alpha * u_slope - data.f_slope[i][c];
    }
    f[n] = basis.project(wave, split);
    phi[n] = basis.project(wave, split_slope);
  }
  return hermite_cubics(f, phi);
}

template <int dim, typename N>
struct Reconstruction {
  Vector<dim, N> flux;
  Vector<dim, N> bed; // the paper's hat b tilde
};

/// The flux and the bed from the sums of each wave's two one-sided values.
template <int dim, Variant variant, typename N>
TARN_INLINE Reconstruction<dim, N> from_waves(const Characteristics<dim, N> &basis,
                                              Vector<dim, N> flux, Vector<dim, N> bed) {
  using Basis = Characteristics<dim, N>;
  TARN_UNROLL
  for (int wave = 0; wave <= dim; ++wave)
    flux[wave] = 0.5 * flux[wave];
  Vector<dim, N> lifted{};
  if constexpr (variant == Variant::classic) {
    lifted[Basis::slow] = -0.5 * bed[Basis::slow];
    lifted[Basis::fast] = 0.5 * bed[Basis::fast];
    lifted = basis.combine(lifted);
  } else {
    // A bed term in the mass equation would not conserve mass.
    lifted[normal] = 0.25 * (bed[Basis::slow] + bed[Basis::fast]);
  }
  return {basis.combine(flux), lifted};
}

/// Steps 1 and 2 of the paper: the flux, and the bed with the same nonlinear weights.
template <int dim, Variant variant, typename N>
TARN_INLINE Reconstruction<dim, N> reconstruct(const HermiteData<dim, N> &data,
                                               const Characteristics<dim, N> &basis, const N &alpha,
                                               const N &depth, const Constants<N> &k) {
  const Quadruple<N> &b = data.bed, &B = data.bed_slope;
  const std::array<Cubics<N>, 2> bed_cubics = {
      hermite_cubics<N>({b[0], b[1], b[2]}, {B[0], B[1], B[2]}),
      hermite_cubics<N>({b[3], b[2], b[1]}, {-B[3], -B[2], -B[1]})};
  Vector<dim, N> flux, bed;
  TARN_UNROLL
  for (int wave = 0; wave <= dim; ++wave) {
    // The split fluxes are twice the paper's, hence the 4.
    N epsilon = 4 * k.epsilon * basis.scale_squared(wave);
    if constexpr (variant == Variant::improved)
      epsilon = (wave == basis.shear ? 4 : 16) * relative_epsilon<N>() *
                square(k.gravity * depth * depth);
    const Cubics<N> plus = split_flux_cubics(data, basis, alpha, wave, 0);
    const Cubics<N> minus = split_flux_cubics(data, basis, alpha, wave, 1);
    const Weights<N> plus_weights = hermite_weights<variant>(plus, epsilon);
    const Weights<N> minus_weights = hermite_weights<variant>(minus, epsilon);
    flux[wave] = hermite_value(plus, plus_weights) + hermite_value(minus, minus_weights);
    bed[wave] =
        hermite_value(bed_cubics[0], plus_weights) + hermite_value(bed_cubics[1], minus_weights);
  }
  return from_waves<dim, variant>(basis, flux, bed);
}

/// The linear fluxes of the slopes of U and of the bed, along the axis and across it.
template <int dim, typename N>
struct SlopeFluxes {
  std::array<Vector<dim, N>, dim> flux;
  std::array<N, dim> bed;
};

template <int dim, typename N, typename Stencil>
TARN_INLINE SlopeFluxes<dim, N> slope_fluxes(const Stencil &s, const HermiteData<dim, N> &data,
                                             const N &alpha, const N &g) {
  SlopeFluxes<dim, N> result;
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    result.flux[along][c] = mean_slope(component(data.f, c), component(data.f_slope, c)) +
                            alpha * slope_jump(component(data.u, c), component(data.u_slope, c));
  result.bed[along] = mean_slope(data.bed, data.bed_slope);
  if constexpr (dim == 2) {
    std::array<Vector<dim, N>, 4> psi;
    Quadruple<N> bed_slope;
    TARN_UNROLL
    for (int i = 0; i < 4; ++i) {
      psi[i] = flux_slope<dim>(s[i], across, data.u[i][mass], g);
      bed_slope[i] = s[i].bed_slope(across);
    }
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      result.flux[across][c] = central_value(component(psi, c));
    result.bed[across] = central_value(bed_slope);
  }
  return result;
}

/// The fifth-order face for the surfaces `eta` above the datum and the Lax-Friedrichs speed
/// `alpha`.
template <int dim, Variant variant, typename N, typename Stencil>
TARN_INLINE FaceFlux<dim, N> hermite_face(const Stencil &s, const Quadruple<N> &eta, const N &alpha,
                                          const Constants<N> &k) {
  const N g = k.gravity;
  const auto basis = roe_average<dim>(s[1], s[2], k);
  const auto data = hermite_data<dim>(s, eta, g);
  const auto slopes = slope_fluxes(s, data, alpha, g);
  const auto face =
      reconstruct<dim, variant>(data, basis, alpha, 0.5 * (s[1].depth() + s[2].depth()), k);

  FaceFlux<dim, N> result;
  result.high_order = N(1);
  TARN_UNROLL
  for (int side = 0; side < 2; ++side) {
    const int i = 1 + side;
    Contribution<dim, N> &to = result.to[side];
    to = {face.flux, slopes.flux};
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      if (variant == Variant::improved && c != normal)
        continue;
      // A datum that differs from face to face leaves terms that a global one cancels.
      N bed = face.bed[c], bed_step = face.bed[c];
      if constexpr (variant == Variant::improved) {
        bed = bed - 0.5 * eta[i];
        bed_step = bed_step - data.bed[i];
      }
      to.value[c] = to.value[c] + g * eta[i] * bed;
      TARN_UNROLL
      for (int d = 0; d < dim; ++d)
        to.slope[d][c] = to.slope[d][c] + s[i].slope(d, mass) * (g * bed_step);
    }
    TARN_UNROLL
    for (int d = 0; d < dim; ++d)
      to.slope[d][normal] = to.slope[d][normal] + g * eta[i] * slopes.bed[d];
  }
  return result;
}

/// The face of `hweno classic`.
template <int dim, typename N, typename Stencil>
TARN_INLINE FaceFlux<dim, N> classic_hweno_face(const Stencil &s, const N &alpha,
                                                const Constants<N> &k) {
  const Quadruple<N> eta = {s[0].rise(), s[1].rise(), s[2].rise(), s[3].rise()};
  return hermite_face<dim, Variant::classic>(s, eta, alpha, k);
}

template <typename N>
TARN_INLINE N least(const Quadruple<N> &x) {
  return min(min(x[0], x[1]), min(x[2], x[3]));
}

template <typename N>
TARN_INLINE N greatest(const Quadruple<N> &x) {
  return max(max(x[0], x[1]), max(x[2], x[3]));
}

/// The depth that the shallowest point of a stencil must exceed for polynomials to be trusted.
template <typename N>
TARN_INLINE N trusted_depth(const N &greatest_depth, const N &dry_depth) {
  return max(100 * dry_depth, 0.25 * greatest_depth);
}

/// The face of `hweno`: fifth order in open water, hydrostatic reconstruction elsewhere.
/// Only the lanes in `wanted` are sure to be computed.
template <int dim, typename N, typename Stencil, typename Mask>
TARN_INLINE FaceFlux<dim, N> hweno_face(const Stencil &s, const Mask &wanted,
                                        const Constants<N> &k) {
  const N half_step = 0.5 * surface_step(s[1], s[2]);
  const Quadruple<N> eta = {surface_step(s[1], s[0]) - half_step, -half_step, half_step,
                            surface_step(s[2], s[3]) + half_step};
  const Quadruple<N> h = {s[0].depth(), s[1].depth(), s[2].depth(), s[3].depth()};
  // Without the test on the surface's range, thin films on slopes gain speed without bound.
  Mask high =
      least(h) > max(trusted_depth(greatest(h), k.dry_depth), 0.5 * (greatest(eta) - least(eta)));

  FaceFlux<dim, N> result{};
  if (any(high & wanted)) {
    const N alpha =
        greatest<N>({wave_speed(s[0]), wave_speed(s[1]), wave_speed(s[2]), wave_speed(s[3])});
    result = hermite_face<dim, Variant::improved>(s, eta, alpha, k);
    // A flux within these bounds cannot empty either cell at a CFL number up to 0.5.
    const N mass_flux = result.to[0].value[mass];
    high = high & (mass_flux - s[1].discharge(along) < alpha * h[1]) &
           (s[2].discharge(along) - mass_flux < alpha * h[2]);
  }
  if (!any(~high & wanted))
    return result;

  std::array<Vector<dim, N>, 2> low{};
  if (any(max(h[1], h[2]) > N(0)))
    low = hydrostatic_face<dim>(s, k);
  TARN_UNROLL
  for (int side = 0; side < 2; ++side) {
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      result.to[side].value[c] = select(high, result.to[side].value[c], low[side][c]);
  }
  result.high_order = select(high, N(1), N(0));
  return result;
}
