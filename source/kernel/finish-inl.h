// The pass that ends a step on one block: limiter, dry points and the extremes.

template <typename N, int dim, const SchemeTraits &method>
class FinishPass {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Fields = RowFields<T, dim, method>;
  static constexpr int pitch = row_pitch<T>, n_fields = Fields::state.count();
  static constexpr Variant variant = method.is_classic ? Variant::classic : Variant::improved;

  using Lanes = LaneExtremes<N, dim>;

public:
  explicit FinishPass(const KernelSettings &settings) : settings(settings), friction(settings) {}

  void run(const BlockView<T> &block, const Finish<T> &finish, Extremes &extremes) {
    const BlockShape &shape = block.shape;
    const int lookahead = finish.limit ? dim - 1 : 0;
    Lanes lanes;
    for (int j = -lookahead; j < lookahead; ++j)
      load_row(block, j);
    for (int j = 0; j < shape.ny; ++j) {
      load_row(block, j + lookahead);
      const Span span = active_near<N>(block, j, 0, 0);
      const Crossings<N> crossings(settings, block.shrink(j));
      Prefetcher<N, Fields, 1> prefetcher(block, j + lookahead + 1, span);
      for (int i = span.first; i < span.end; i += N::lanes) {
        prefetcher.step();
        finish_points(block, finish, i, j, span.end - i, crossings, lanes);
      }
      if constexpr (method.has_slopes())
        if (block.levees != nullptr && finish.limit && finish.result != nullptr)
          limit_beside_levees<Fields, dim>(
              block, j, span, {points[j - 1], points[j], points[j + 1]},
              finish.result + shape.location(0, j).offset(n_fields, 0));
    }
    lanes.widen(extremes);
  }

  TARN_NOINLINE void load(const Stretch<T> from, T *__restrict row) const {
    for (int i = 0; i < from.count; i += N::lanes) {
      const auto values = load_fields<N, Fields>(from, i);
      T *to = row + from.column + i;
      TARN_UNROLL
      for (int f = 0; f <= Fields::solid; ++f)
        values[f].store(to + f * pitch);
      if constexpr (Fields::terrain.splits_level)
        values[Fields::above_level].store(to + Fields::above_level * pitch);
      (values[StateFields::rise] + values[Fields::level_depth]).store(to + Fields::depth * pitch);
    }
  }

private:
  void load_row(const BlockView<T> &block, int j) {
    gather_row<N, Fields>(block, j, active_near<N>(block, j, dim - 1, dim - 1), points[j], *this);
  }

  TARN_NOINLINE void finish_points(const BlockView<T> &block, const Finish<T> &finish, int i, int j,
                                   int count, const Crossings<N> &crossings, Lanes &lanes) {
    const Constants<N> k = constants_of<N>(settings);
    const Point<N, Fields, 0> p = {points[j] + i};

    const Mask fluid = block.has_solids ? N::first(count) & ~p.is_solid() : N::first(count);
    const Mask wet = fluid & (p.depth() > k.dry_depth);

    std::array<N, n_fields> state;
    TARN_UNROLL
    for (int f = 0; f < n_fields; ++f)
      state[f] = p.field(f);
    const N zero_if_finite = lanes.check_depth(state, fluid, p.depth(), p.level_depth(), k);

    N kept(0);
    if (any(wet)) {
      const N h = max(p.depth(), k.dry_depth), c = sqrt(k.gravity * h), inverse_2c = 0.5 / c;
      const N inverse_depth = 4 * k.gravity * square(inverse_2c);
      std::array<N, 2> u{};
      N discharge_squared(0);
      TARN_UNROLL
      for (int a = 0; a < dim; ++a) {
        u[a] = p.discharge(a) * inverse_depth;
        discharge_squared = discharge_squared + square(p.discharge(a));
      }
      if constexpr (method.has_slopes())
        if (finish.limit) {
          limit<0>(block, i, j, wet, {u[0], u[1], c, inverse_2c}, k, state);
          if constexpr (dim == 2)
            limit<1>(block, i, j, wet, {u[1], u[0], c, inverse_2c}, k, state);
        }
      kept = N(1);
      if (block.friction != nullptr && finish.dt > 0)
        kept = friction.remainder(block, i, j, count, h, sqrt(discharge_squared), finish.dt);
      std::array<N, dim> flow;
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        flow[a] = abs(u[a]) * kept;
      lanes.add_speeds(wet, flow, c, crossings);
    }
    lanes.settle(state, fluid, wet, p.depth(), kept, zero_if_finite);
    note_nonzero(state, i, count, block.nonzero[j]);
    if (finish.result == nullptr)
      return;
    store_strided(state, finish.result + block.shape.location(i, j).offset(n_fields, 0),
                  block.shape.nx, count);
  }

  template <int axis>
  TARN_INLINE void limit(const BlockView<T> &block, int i, int j, const Mask &wet,
                         const Characteristics<dim, N> &basis, const Constants<N> &k,
                         std::array<N, n_fields> &state) {
    std::array<Point<N, Fields, axis>, 3> stencil;
    TARN_UNROLL
    for (int p = 0; p < 3; ++p)
      stencil[p] = {axis == 0 ? points[j] + i + p - 1 : points[j + p - 1] + i};
    if (block.has_solids && meets_solid(stencil, wet))
      stencil = mirror_point_stencil(stencil, mirrored[0],
                                     settings.tilts_at_walls ? &k.gravity : nullptr);
    const Vector<dim, N> slope = limit_slope<dim, variant>(stencil, basis, k);
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      state[Fields::state.slope(axis, from_frame(axis, c))] = slope[c];
  }

  Rows<T, Fields::depth + 1, dim == 2 ? 4 : 1> points;
  Rows<T, Fields::depth + 1> mirrored;
  KernelSettings settings;
  Friction<N, dim, method> friction;
};
