// The face of the default method, which picks its formulas lane by lane: linear weights on smooth
// flow, Z weights on rough flow, hydrostatic reconstruction near dry land. The rarer ones are not
// inlined, which keeps the common one in registers.

template <typename N>
TARN_INLINE N least(const FourPoints<N> &x) {
  return min(min(x[0], x[1]), min(x[2], x[3]));
}

template <typename N>
TARN_INLINE N greatest(const FourPoints<N> &x) {
  return max(max(x[0], x[1]), max(x[2], x[3]));
}

/// Returns the least depth at which a stencil's polynomials hold; see "Dry land" in doc/method.md.
template <typename N>
TARN_INLINE N trusted_depth(const N &greatest_depth, const N &dry_depth) {
  return max(100 * dry_depth, 0.25 * greatest_depth);
}

/// Returns the surfaces above the face's datum, which is the mean of the middle two.
template <typename N, typename Stencil>
TARN_INLINE FourPoints<N> local_surfaces(const Stencil &s) {
  const N half_step = 0.5 * surface_step(s[1], s[2]);
  return {surface_step(s[1], s[0]) - half_step, -half_step, half_step,
          surface_step(s[2], s[3]) + half_step};
}

/// Moves a face that has linear weights by `share`, from 0 to 1, towards the Z weights.
template <int dim, typename N, typename Stencil, typename Output>
TARN_NOINLINE void apply_z_weights(const Stencil s, const N linear_bed,
                                   const SplittingSpeeds<N> speeds, const N share,
                                   const Constants<N> &k, const Output out) {
  const FourPoints<N> eta = local_surfaces<N>(s);
  const auto weighted = reconstruct<dim, Variant::improved>(hermite_data<dim>(s, eta, k.gravity),
                                                            roe_average<dim>(s[1], s[2], k), speeds,
                                                            0.5 * (s[1].depth() + s[2].depth()), k);
  const auto rough = share > N(0);
  const N force = select(rough, share * k.gravity * (weighted.bed[normal] - linear_bed), N(0));
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    out.slope(d, normal).add(s[1].slope(d, mass) * force, s[2].slope(d, mass) * force);
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c) {
    // The left point's source term is in its value already, and must not count as flux.
    const N source = c == normal ? k.gravity * eta[1] * (linear_bed - 0.5 * eta[1]) : N(0);
    const N linear_flux = out.value(c).left() - source;
    const N change = select(rough, share * (weighted.flux[c] - linear_flux), N(0));
    out.value(c).add(c == normal ? change + eta[1] * force : change,
                     c == normal ? change + eta[2] * force : change);
  }
}

/// Returns how much a face needs nonlinear weights: not at all where the limits from both sides
/// agree to a thousandth of the local variation, as those of a sine wave of ten points do. The need
/// grows slowly from there, so that round-off cannot tip it.
template <typename N>
TARN_INLINE N smoothness_tolerance(const LinearFindings<N> &linear, const N &discharge_scale) {
  // Jumps far below epsilon would leave the weights linear anyway.
  return square(N(1e-3)) *
         (linear.variation + 100 * relative_epsilon<N>() * square(discharge_scale));
}

template <typename Stencil>
TARN_INLINE auto harmless_roughness(const Stencil &s) {
  return 0.005 * (s[1].depth() + s[2].depth());
}

/// Over a bed that the grid does not resolve, polynomials feed waves. This adds a share of the
/// first-order damping of Rusanov (1962), which only takes energy; see "Rough beds" in
/// doc/method.md.
template <int dim, typename N, typename Stencil, typename Output>
TARN_NOINLINE void damp_over_rough_bed(const Stencil s, const N roughness, const N alpha,
                                       const Constants<N> &k, const Output out) {
  const N gravity = k.gravity;
  // One step between level stretches is harmless, so the second greatest step counts.
  Triple<N> step;
  TARN_UNROLL
  for (int i = 0; i < 3; ++i)
    step[i] = abs(surface_step(s[i], s[i + 1]) - (s[i + 1].depth() - s[i].depth()));
  const N second_step = max(min(step[0], step[1]), min(max(step[0], step[1]), step[2]));
  const N excess = min(roughness, second_step) - harmless_roughness(s);
  const N share =
      select(excess > N(0), min(4 * excess / (s[1].depth() + s[2].depth()), N(0.5)), N(0));
  const N speed = 0.5 * alpha * share, deeper = max(s[1].depth(), s[2].depth());

  // A wave that crosses an ocean meets thousands of such faces. Of the step between two points, it
  // loses only what stands out from the steps beside it. That keeps its sign.
  const auto damped = [&](const auto &step_of) TARN_INLINE_LAMBDA {
    const N middle = step_of(1);
    return k.has_ocean_cells ? minmod(middle - 0.5 * (step_of(0) + step_of(2)), middle) : middle;
  };

  // A steady stream keeps its head and its discharge over a step, so only those are damped.
  const N u1 = s[1].velocity(along), u2 = s[2].velocity(along);
  const N head = damped([&](int i) TARN_INLINE_LAMBDA {
    const N before = s[i].velocity(along), after = s[i + 1].velocity(along);
    return surface_step(s[i + 1], s[i]) + (before - after) * (before + after) * (0.5 / gravity);
  });
  const N subcritical =
      max(1 - (square(u1) + square(u2)) / (gravity * (s[1].depth() + s[2].depth())), N(0));
  const N volume = speed * subcritical * head;
  out.value(mass).add(volume, volume);
  const N surplus = damped(
      [&](int i) TARN_INLINE_LAMBDA { return s[i].discharge(along) - s[i + 1].discharge(along); });
  const N push = speed * surplus / deeper;
  out.value(normal).add(push * s[1].depth(), push * s[2].depth());
  if constexpr (dim == 2) {
    const N lead = damped([&](int i) TARN_INLINE_LAMBDA {
      return s[i].velocity(across) - s[i + 1].velocity(across);
    });
    // Eddies grow over a bed that is rough both ways. A stream along a bank must keep its shear.
    N twist(0);
    TARN_UNROLL
    for (int i = 0; i < 3; ++i)
      twist = twist + abs(s[i + 1].bed_slope(across) - s[i].bed_slope(across));
    // The terraces of a formula have no slopes, but an eddy also shows by crossing the face.
    const N depth = min(s[1].depth(), s[2].depth()), slip = abs(lead);
    const N drag = min(8 * twist * slip + 8 * depth * (abs(u1) + abs(u2)), depth * slip);
    const N shear =
        (k.has_ocean_cells ? 2 * share * speed : speed) * select(lead > N(0), drag, -drag);
    out.value(tangential).add(shear, shear);
  }
}

template <int dim, typename N, typename Stencil, typename Mask, typename Output>
TARN_NOINLINE void replace_by_hydrostatic(const Stencil s, const Mask low, const Constants<N> &k,
                                          const Output out) {
  const auto to = hydrostatic_face<dim>(s, edge_changes<dim>(s, k), k);
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    out.value(c).set(select(low, to[0][c], out.value(c).left()),
                     select(low, to[1][c], out.value(c).right()));
}

/// Only the lanes in `wanted` are sure to be computed, and slopes only where it is of high order.
template <int dim, typename N, typename Stencil, typename Mask, typename Output>
TARN_INLINE void hweno_face(const Stencil &s, const Mask &wanted, const Constants<N> &k,
                            const Output &out) {
  const FourPoints<N> h = {s[0].depth(), s[1].depth(), s[2].depth(), s[3].depth()};
  const FourPoints<N> eta = local_surfaces<N>(s);
  // Without the test on the surface's range, thin films on slopes gain speed without bound.
  // Without that on the velocity's jump, so does water that runs across a gap between two walls.
  const N range = greatest(eta) - least(eta);
  N trusted = trusted_depth(greatest(h), k.dry_depth);
  // The edge of a shelf is no shore to a low wave.
  if (k.has_ocean_cells)
    trusted = min(trusted, max(trusted_depth(0.1 * greatest(h), k.dry_depth), 10 * range));
  Mask high = wanted & (least(h) > max(trusted, 0.5 * range)) &
              (abs(s[1].velocity(along) - s[2].velocity(along)) <
               0.5 * max(s[1].celerity(), s[2].celerity()));

  if (any(high)) {
    const N alpha =
        greatest<N>({wave_speed(s[0]), wave_speed(s[1]), wave_speed(s[2]), wave_speed(s[3])});
    const SplittingSpeeds<N> speeds = {
        alpha, dim == 1 ? alpha : max(abs(s[1].velocity(along)), abs(s[2].velocity(along)))};
    const auto linear = send_face<dim, Variant::improved>(s, eta, speeds, k.gravity, out);

    const N tolerance = smoothness_tolerance(linear, alpha * (s[1].depth() + s[2].depth()));
    if (const Mask rough = high & (linear.jumps > tolerance); any(rough)) {
      const N share = select(rough, 1 - sqrt(tolerance / linear.jumps), N(0));
      apply_z_weights<dim>(s, linear.bed, speeds, share, k, out);
    }
    if (any(high & (linear.roughness > harmless_roughness(s))))
      damp_over_rough_bed<dim>(s, linear.roughness, alpha, k, out);
    // A flux within these bounds cannot empty either cell at a CFL number up to 0.5.
    const N mass_flux = out.value(mass).left();
    high = high & (mass_flux - s[1].discharge(along) < alpha * s[1].depth()) &
           (s[2].discharge(along) - mass_flux < alpha * s[2].depth());
  }
  out.set_high_order(select(high, N(1), N(0)));
  if (any(wanted & ~high))
    replace_by_hydrostatic<dim>(s, ~high, k, out);
}
