// The sphere's terms on one row of points.

template <typename N>
class SphereRow {
  using T = typename N::Scalar;

public:
  /// `step` multiplies every rate, and `spacing` is that at the equator.
  TARN_INLINE SphereRow(const Latitude &row, T step, const std::array<double, 2> &spacing)
      : coriolis{step * T(row.coriolis[0]), step * T(row.coriolis[1])},
        curvature{step * T(row.curvature[0]), step * T(row.curvature[1])},
        south(step * T(row.south_excess / spacing[1])),
        north(-step * T(row.north_excess / spacing[1])),
        narrowing(step * T(row.narrowing / (row.shrink * spacing[0]))) {}

  /// Adds to the `change` of the surface and the discharges of water with `q` and `u`.
  template <typename Around, typename Change>
  TARN_INLINE void add_to_values(const Around &faces, const std::array<N, 2> &q,
                                 const std::array<N, 2> &u, Change &change) const {
    change[mass] =
        multiply_add(faces.south.value(mass).right(), N(south),
                     multiply_add(faces.north.value(mass).left(), N(north), change[mass]));
    const std::array<N, 2> turned = turning(N(coriolis[0]), N(curvature[0]), q, u);
    change[1] = change[1] + turned[0];
    change[2] = change[2] + turned[1];
  }

  /// Returns the changes of a cell's depth and velocity, by the primitive equations.
  TARN_INLINE HalfStep<2, N> primitive_change(const N &depth, const std::array<N, 2> &u) const {
    const N turn = multiply_add(N(curvature[0]), u[0], N(coriolis[0]));
    return {N(curvature[0]) * depth * u[1], {turn * u[1], -(turn * u[0])}};
  }

  /// Adds to the `change` of the slopes at the points `p`.
  template <typename Around, typename Points, typename Change>
  TARN_INLINE void add_to_slopes(const Around &faces, const Points &p, Change &change) const {
    constexpr StateFields fields = {2, true};
    TARN_UNROLL
    for (int d = 0; d < 2; ++d) {
      const Vector<2, N> rates = sphere_slope_rates(p, d, N(coriolis[0]), N(curvature[0]));
      TARN_UNROLL
      for (int c = 0; c < 3; ++c)
        change[fields.slope(d, c)] = change[fields.slope(d, c)] + rates[c];
    }
    // The coefficients themselves change along y, and so does the spacing along x.
    const auto [east, north_rate] =
        turning<N>(N(coriolis[1]), N(curvature[1]), {p.discharge(0), p.discharge(1)},
                   {p.velocity(0), p.velocity(1)});
    const Vector<2, N> rates = {N(curvature[1]) * p.discharge(1), east, north_rate};
    TARN_UNROLL
    for (int c = 0; c < 3; ++c)
      change[fields.slope(1, c)] =
          multiply_add(faces.west.field(c).right() - faces.east.field(c).left(), N(narrowing),
                       change[fields.slope(1, c)] + rates[c]);
  }

private:
  std::array<T, 2> coriolis, curvature;
  T south, north, narrowing;
};

/// Returns nothing on the plane.
template <typename N, typename T>
TARN_INLINE std::optional<SphereRow<N>> sphere_row(const BlockView<T> &block, int j, T step,
                                                   const std::array<double, 2> &spacing) {
  if (block.latitudes == nullptr)
    return std::nullopt;
  return SphereRow<N>(block.latitudes[j], step, spacing);
}

/// Completes the mass fluxes of high order through the southern faces `span` of a row. `first` is
/// the stencil of column 0.
template <typename N, typename Face, typename Stencil>
TARN_NOINLINE void add_flux_of_lengths(const Latitude &row, const Stencil first, const Span span,
                                       typename N::Scalar *faces) {
  FourPoints<N> excess, excess_slope;
  TARN_UNROLL
  for (int p = 0; p < 4; ++p) {
    excess[p] = N(row.stencil_excess[p]);
    excess_slope[p] = N(row.stencil_excess_slope[p]);
  }
  for (int i = span.first; i < span.end; i += N::lanes) {
    const Stencil s = {
        {{first[0].at + i}, {first[1].at + i}, {first[2].at + i}, {first[3].at + i}}};
    const Face face = {faces + i};
    // A solid point has no depth, and a face that is a wall must stay shut.
    const auto is_open = (face.high_order() * min(s[1].depth(), s[2].depth())) > N(0);
    const N flux =
        face.value(mass).left() + select(is_open, flux_of_lengths(s, excess, excess_slope), N(0));
    face.value(mass).set(flux, flux);
  }
}
