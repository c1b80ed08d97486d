// Levees: their faces are weirs, and the slopes beside them do not read across.

/// Takes the fields of a point, in the frame of the axis.
template <int dim, typename T>
TARN_INLINE WeirSide weir_side(const LeveeFace &face, T level, T above_level, T depth,
                               const std::array<T, 2> &velocity) {
  // The crest is rounded as a level is, so that a lake at its very height has no head.
  const T head = static_cast<T>(static_cast<double>(level) - face.crest) + above_level;
  return {
      static_cast<double>(head),
      std::max(static_cast<double>(depth), 0.0),
      {static_cast<double>(velocity[along]), dim == 2 ? static_cast<double>(velocity[across]) : 0},
      0,
      0};
}

/// Turns the ordinary face in `out` into a weir, and counts its flux.
template <int dim, typename Face, typename T>
TARN_INLINE void send_weir(const BlockLevees &levees, const LeveeFace &face,
                           const std::array<WeirSide, 2> &sides, double gravity, double dry_depth,
                           T flux_weight, const Face out) {
  if (const auto open = static_cast<T>(weir_openness(sides, dry_depth)); open < 1) {
    const auto sent = weir_face(sides, face.coefficient, face.normal, gravity);
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      const auto slot = out.value(c);
      T left = static_cast<T>(sent[0][c]), right = static_cast<T>(sent[1][c]);
      if (open > 0) {
        left += open * (*slot.to_left - left);
        right += open * (*slot.to_right - right);
      }
      *slot.to_right = right;
      *slot.to_left = left;
    }
  }
  if (const T flux = *out.value(mass).to_left; flux != 0)
    levees.flux_sums[&face - levees.on.faces] += static_cast<double>(flux_weight * flux);
}

/// Replaces the neighbours of a point that lie beyond a levee by the point itself. The surface
/// keeps the slope that it has on the other side, which drives a stream along an oblique levee.
template <int dim, typename N, typename Mask>
TARN_INLINE void cut_at_levees(const std::array<Mask, 2> &is_cut, const CellWater<dim, N> &own,
                               std::array<CellWater<dim, N>, 2> &beside) {
  const CellWater<dim, N> inner = choose(is_cut[0], beside[1], beside[0]);
  const N rise = select(is_cut[0] & is_cut[1], N(0),
                        bounded_tilt(surface_step(inner, own), min(own.depth(), inner.depth())));
  CellWater<dim, N> image = own;
  image.own_rise = own.rise() + rise;
  image.own_depth = own.depth() + rise;
  beside = {choose(is_cut[0], image, beside[0]), choose(is_cut[1], image, beside[1])};
}

/// Computes the faces of a Runge-Kutta sweep again whose stencils hold a levee.
template <typename N, int dim, const SchemeTraits &method, int axis>
class LeveeRow {
  using T = typename N::Scalar;
  using Fields = RowFields<T, dim, method>;
  using Stencil = std::array<Point<N, Fields, axis>, 4>;
  using Results = Faces<N, dim, method, axis>;
  static constexpr int pitch = row_pitch<T>;

public:
  /// `regular` is the stencil of column 0, and `results` holds the faces `columns` of row `j`.
  TARN_NOINLINE void replace(const BlockView<T> &block, int j, const Span &columns,
                             const Stencil regular, const Constants<N> &k, T flux_weight,
                             T *results) {
    int count = 0;
    for (const LeveeStencil &face : block.levees->beside.in_row(axis, j, columns)) {
      if (!(std::max(get(regular, 1, Fields::depth, face), get(regular, 2, Fields::depth, face)) >
            0) ||
          (block.has_solids && is_on_outline(block, j, regular, face)))
        continue;
      gather(regular, face, block.has_solids, count++);
      if (count == N::lanes)
        compute(k, std::exchange(count, 0), results);
    }
    if (count > 0)
      compute(k, count, results);

    const double gravity = greatest_lane(k.gravity), dry_depth = greatest_lane(k.dry_depth);
    for (const LeveeFace &face : block.levees->on.in_row(axis, j, columns)) {
      if (!(std::max(get(regular, 1, Fields::depth, face), get(regular, 2, Fields::depth, face)) >
            0) ||
          get(regular, 1, Fields::solid, face) + get(regular, 2, Fields::solid, face) > 0)
        continue;
      send_weir<dim>(*block.levees, face,
                     {side_of<0>(regular, face, gravity), side_of<1>(regular, face, gravity)},
                     gravity, dry_depth, flux_weight, Results{results + face.column});
      results[face.column + Results::high_order_field * pitch] = 0;
    }
  }

private:
  static TARN_INLINE T get(const Stencil &s, int point, int field, const LeveeStencil &face) {
    return s[point].at[face.column + field * pitch];
  }

  /// Such a face reads only the one cell, and SpecialFaceRow has it right.
  static TARN_INLINE bool is_on_outline(const BlockView<T> &block, int j, const Stencil &s,
                                        const LeveeStencil &face) {
    if (block.special_faces.starts == nullptr ||
        get(s, 1, Fields::solid, face) + get(s, 2, Fields::solid, face) == 0)
      return false;
    const auto [first, end] = block.special_faces.in_row(axis, j, {face.column, face.column + 1});
    return first != end && first->ghost >= 0;
  }

  template <int side>
  static TARN_INLINE WeirSide side_of(const Stencil &s, const LeveeFace &face, double gravity) {
    const auto own = [&](int field) TARN_INLINE_LAMBDA { return get(s, 1 + side, field, face); };
    const auto inner = [&](int field) TARN_INLINE_LAMBDA { return get(s, 3 * side, field, face); };
    WeirSide water =
        weir_side<dim, T>(face, own(Fields::level), own(Fields::above_level), own(Fields::depth),
                          {own(Fields::velocity(axis)), own(Fields::velocity(dim - 1 - axis))});
    if (!face.is_cut[side] && inner(Fields::solid) == 0) {
      const T step = (own(Fields::level) - inner(Fields::level)) +
                     (own(Fields::above_level) - inner(Fields::above_level));
      const double steepest =
          std::min(water.depth, static_cast<double>(inner(Fields::depth))) * (1.0 / 6);
      water.surface_offset =
          0.5 * std::max(std::min(static_cast<double>(step), steepest), -steepest);
    }
    // The faces of a cell cannot empty it within this bound, at a CFL number up to 1.
    if (water.head > 0)
      water.greatest_outflow =
          water.depth * (std::max(side == 0 ? water.velocity[along] : -water.velocity[along], 0.0) +
                         0.5 * std::sqrt(gravity * water.depth));
    return water;
  }

  // The fields of `points`. They hold one vector for each point of the stencil.
  static constexpr int level = 0, above_level = 1, depth = 2, is_cut = 3, velocity = 4;

  T *at(int point, int field) {
    return points.data() + (point * (velocity + dim) + field) * N::lanes;
  }

  TARN_INLINE void gather(const Stencil &s, const LeveeStencil &face, bool has_solids, int lane) {
    columns_of_lanes[lane] = face.column;
    std::array<int, 4> from = {0, 1, 2, 3};
    bool is_wall = false;
    if (has_solids) {
      const auto is_solid = [&](int p) { return get(s, p, Fields::solid, face) > 0; };
      from = {is_solid(0) ? 1 : 0, 1, 2, is_solid(3) ? 2 : 3};
      is_wall = is_solid(1) || is_solid(2);
      if (is_wall)
        from.fill(is_solid(1) ? 2 : 1);
    }
    TARN_UNROLL
    for (int p = 0; p < 4; ++p) {
      at(p, level)[lane] = get(s, from[p], Fields::level, face);
      at(p, above_level)[lane] = get(s, from[p], Fields::above_level, face);
      // A wall only holds the water here, as a dry bank does.
      at(p, depth)[lane] = is_wall ? T(0) : get(s, from[p], Fields::depth, face);
      TARN_UNROLL
      for (int d = 0; d < dim; ++d)
        at(p, velocity + d)[lane] = get(s, from[p], Fields::velocity(axis ^ d), face);
    }
    at(0, is_cut)[lane] = face.is_cut[0] ? 1 : 0;
    at(3, is_cut)[lane] = face.is_cut[1] ? 1 : 0;
  }

  TARN_NOINLINE void compute(const Constants<N> &k, int count, T *results) {
    std::array<CellWater<dim, N>, 4> s;
    TARN_UNROLL
    for (int p = 0; p < 4; ++p) {
      s[p] = {N::load(at(p, level)), N::load(at(p, above_level)), N::load(at(p, depth)), {}};
      TARN_UNROLL
      for (int d = 0; d < dim; ++d)
        s[p].own_velocity[d] = N::load(at(p, velocity + d));
    }
    TARN_UNROLL
    for (int side = 0; side < 2; ++side) {
      std::array<CellWater<dim, N>, 2> beside = {s[3 * side], s[2 - side]};
      cut_at_levees<dim, N, typename N::Mask>({N::load(at(3 * side, is_cut)) > N(0), N::first(0)},
                                              s[1 + side], beside);
      s[3 * side] = beside[0];
    }

    const auto to = hydrostatic_face<dim>(s, edge_changes<dim>(s, k), k);
    std::array<std::array<std::array<T, N::lanes>, dim + 1>, 2> sent;
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      to[0][c].store(sent[0][c].data());
      to[1][c].store(sent[1][c].data());
    }
    for (int lane = 0; lane < count; ++lane) {
      const Results out = {results + columns_of_lanes[lane]};
      TARN_UNROLL
      for (int c = 0; c <= dim; ++c) {
        *out.value(c).to_right = sent[1][c][lane];
        *out.value(c).to_left = sent[0][c][lane];
      }
      out.at[Results::high_order_field * pitch] = 0;
    }
  }

  std::array<T, std::size_t{4} * (velocity + dim) * N::lanes> points{};
  std::array<int, N::lanes> columns_of_lanes{};
};

/// The limiter has read across the levees of row `j`. This holds the slopes beside them within the
/// step to the other neighbour. `rows` are the scratch rows from `j` - 1 to `j` + 1.
template <typename Fields, int dim, typename T>
TARN_NOINLINE void limit_beside_levees(const BlockView<T> &block, int j, const Span &span,
                                       const std::array<const T *, 3> &rows, T *result) {
  constexpr int pitch = row_pitch<T>;
  for (int side = 0; side < 2 * dim; ++side) {
    const int axis = side / 2, after = side % 2, shift = axis == 0 ? after : 0;
    const T *inner = axis == 0 ? rows[1] + 1 - 2 * after : rows[2 - 2 * after];
    for (const LeveeFace &face :
         block.levees->on.in_row(axis, j + after * axis, {span.first + shift, span.end + shift})) {
      const int i = face.column - shift;
      const auto step = [&](int f) { return inner[i + f * pitch] - rows[1][i + f * pitch]; };
      for (int c = 0; c <= dim; ++c) {
        const T inward = c == mass ? step(Fields::level) + step(Fields::above_level) : step(c);
        const T bound = face.is_cut[1 - after] ? T(0) : after == 0 ? inward : -inward;
        T &slope = result[Fields::state.slope(axis, c) * block.shape.nx + i];
        slope = std::max(std::min(slope, bound), std::min(std::max(slope, bound), T(0)));
      }
    }
  }
}
