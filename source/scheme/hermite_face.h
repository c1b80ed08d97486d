// The well-balanced HWENO face of the paper, between the middle two of four points.

/// The four points' U, F and their slopes along the axis, measured from the face's datum.
template <int dim, typename N>
struct HermiteData {
  std::array<Vector<dim, N>, 4> u, u_slope, f, f_slope;
  FourPoints<N> bed, bed_slope;
};

template <int dim, typename N, typename Stencil>
TARN_INLINE HermiteData<dim, N> hermite_data(const Stencil &s, const FourPoints<N> &eta,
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

/// Fits one wave of the split flux (2.7): F + alpha U on side 0, and F - alpha U mirrored on 1.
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

/// The Lax-Friedrichs speeds of a face. Shear moves with the water alone: split with the speed of
/// the gravity waves, a channel would lose its momentum to the floodplain beside it.
template <typename N>
struct SplittingSpeeds {
  N gravity_waves, shear;
};

template <int dim, typename N>
struct Reconstruction {
  Vector<dim, N> flux;
  Vector<dim, N> bed; // the paper's hat b tilde
};

/// Returns the flux and the bed (2.15) from the sums of each wave's two one-sided values.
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

/// Reconstructs the flux of (2.6), and the bed of (2.12) with the same nonlinear weights.
template <int dim, Variant variant, typename N>
TARN_INLINE Reconstruction<dim, N>
reconstruct(const HermiteData<dim, N> &data, const Characteristics<dim, N> &basis,
            const SplittingSpeeds<N> &speeds, const N &depth, const Constants<N> &k) {
  const FourPoints<N> &b = data.bed, &B = data.bed_slope;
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
    const N alpha = wave == basis.shear ? speeds.shear : speeds.gravity_waves;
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

/// Returns what `value` gives for each of a stencil's points.
template <typename Value>
TARN_INLINE auto at_four_points(const Value &value) {
  return FourPoints<decltype(value(0))>{value(0), value(1), value(2), value(3)};
}

/// Makes the compiler read a stencil's values again. It would else keep them on the stack, and a
/// store costs more than a load.
TARN_INLINE void forget_loaded_values() {
  asm volatile("" ::: "memory");
}

/// What the linear weights find at a face, beside its fluxes.
template <typename N>
struct LinearFindings {
  N bed;              // above the datum
  N jumps, variation; // of U, squared, in units of discharge
  N roughness;        // how far the bed's limits from both sides differ, in m
};

/// Sends the fluxes with linear weights, which need no characteristic basis, and the bed's source
/// terms of (2.14) to the two middle points. The classic variant takes the fluxes of U from
/// `weighted`. One component is done before the next begins, so that few values are live.
template <int dim, Variant variant, typename N, typename Stencil, typename Output>
TARN_INLINE LinearFindings<N>
send_face(const Stencil &s, const FourPoints<N> &eta, const SplittingSpeeds<N> &speeds, const N &g,
          const Output &out, const Reconstruction<dim, N> *weighted = nullptr) {
  constexpr bool is_classic = variant == Variant::classic;
#define TARN_AT_POINTS(value) at_four_points([&](int i) TARN_INLINE_LAMBDA { return value; })
  const auto bed =
      linear_limits(TARN_AT_POINTS(eta[i] - s[i].depth()), TARN_AT_POINTS(s[i].bed_slope(along)));
  LinearFindings<N> found = {bed.value.mean, N(0), N(0), abs(bed.value.jump) + abs(bed.slope.jump)};
  const N alpha = speeds.gravity_waves;
  std::array<N, 2> surface_jump;
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c) {
    forget_loaded_values();
    const auto u = linear_limits(TARN_AT_POINTS((unknowns<dim>(s[i], eta[i])[c])),
                                 TARN_AT_POINTS(s[i].slope(along, c)));
    const N jumps = square(u.value.jump) + square(u.slope.jump);
    found.jumps = c == mass ? square(alpha) * jumps : found.jumps + jumps;
    found.variation = c == mass ? square(alpha) * u.variation : found.variation + u.variation;
    if (c == mass)
      surface_jump = {u.value.jump, u.slope.jump};

    const auto f = linear_limits(TARN_AT_POINTS((flux<dim>(s[i], eta[i], g)[c])),
                                 TARN_AT_POINTS((flux_slope<dim>(s[i], along, eta[i], g)[c])));
    N value = f.value.mean + alpha * u.value.jump;
    std::array<N, dim> slope = {f.slope.mean + alpha * u.slope.jump};
    if (c == tangential && !is_classic) {
      // The gravity waves carry the part of the jump that comes with that of the surface.
      const N carried =
          (alpha - speeds.shear) * (0.5 * (s[1].velocity(across) + s[2].velocity(across)));
      value = f.value.mean + speeds.shear * u.value.jump + carried * surface_jump[0];
      slope[along] = f.slope.mean + speeds.shear * u.slope.jump + carried * surface_jump[1];
    }
    std::array<N, dim> bed_slope = {bed.slope.mean};
    if constexpr (dim == 2) {
      slope[across] = central_value(TARN_AT_POINTS((flux_slope<dim>(s[i], across, eta[i], g)[c])));
      bed_slope[across] = central_value(TARN_AT_POINTS(s[i].bed_slope(across)));
    }

    std::array<N, 2> values;
    std::array<std::array<N, dim>, 2> slopes = {slope, slope};
    TARN_UNROLL
    for (int side = 0; side < 2; ++side) {
      const int i = 1 + side;
      values[side] = is_classic ? weighted->flux[c] : value;
      if (!is_classic && c != normal)
        continue;
      // A datum that differs from face to face leaves terms that a global one cancels.
      const N lifted = is_classic ? weighted->bed[c] : found.bed - 0.5 * eta[i];
      const N bed_step = is_classic ? weighted->bed[c] : found.bed - (eta[i] - s[i].depth());
      values[side] = values[side] + g * eta[i] * lifted;
      TARN_UNROLL
      for (int d = 0; d < dim; ++d) {
        slopes[side][d] = slopes[side][d] + s[i].slope(d, mass) * (g * bed_step);
        if (c == normal)
          slopes[side][d] = slopes[side][d] + g * eta[i] * bed_slope[d];
      }
    }
    out.value(c).set(values[0], values[1]);
    TARN_UNROLL
    for (int d = 0; d < dim; ++d)
      out.slope(d, c).set(slopes[0][d], slopes[1][d]);
  }
#undef TARN_AT_POINTS
  return found;
}

/// Computes the face of `hweno classic`, (2.14) and (3.8), with the Lax-Friedrichs speed `alpha`.
template <int dim, typename N, typename Stencil, typename Output>
TARN_INLINE void classic_hweno_face(const Stencil &s, const N &alpha, const Constants<N> &k,
                                    const Output &out) {
  const FourPoints<N> eta = {s[0].rise(), s[1].rise(), s[2].rise(), s[3].rise()};
  const auto face = reconstruct<dim, Variant::classic>(hermite_data<dim>(s, eta, k.gravity),
                                                       roe_average<dim>(s[1], s[2], k),
                                                       {alpha, alpha}, s[1].depth(), k);
  send_face<dim, Variant::classic, N>(s, eta, {alpha, alpha}, k.gravity, out, &face);
}
