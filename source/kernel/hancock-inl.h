// A whole Hancock step over one block, fused row by row: the predictor, the faces, the update,
// friction and the extremes.

template <typename N, int dim>
class HancockSweep final : public OneStageKernel<typename N::Scalar> {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using State = std::array<N, dim + 1>;
  template <int axis>
  using FaceRow = Faces<N, dim, muscl, axis>;
  static constexpr int pitch = row_pitch<T>, n_fields = dim + 1, reach = dim - 1;

public:
  explicit HancockSweep(const KernelSettings &settings)
      : rows(settings), west(settings), south(settings), settings(settings) {}

  void add_half_of_sources(const BlockView<T> &block, const WholeStep<T> &step) override {
    [[maybe_unused]] const FlushSubnormals flush;
    for (int j = 0; j < block.shape.ny; ++j) {
      const Span span = block.active[j];
      if (span.empty())
        continue;
      const std::size_t row = block.shape.location(0, j).offset(n_fields, 0);
      if (block.sources != nullptr)
        add_half_to_row(block, j, block.sources->row(j), step);
      else
        for (int f = 0; f < n_fields; ++f)
          std::copy_n(step.base + row + f * block.shape.nx + span.first, span.size(),
                      step.result + row + f * block.shape.nx + span.first);
    }
  }

  void step(const BlockView<T> &block, const WholeStep<T> &step, const FluxTally<T> &tally,
            Extremes &extremes) override {
    [[maybe_unused]] const FlushSubnormals flush;
    LaneExtremes<N, dim> lanes;
    for (int j = -4 * reach; j < block.shape.ny; ++j) {
      if (const Span span = active_around(block, j + 2 * reach, 2 * reach, 2 * reach);
          !span.empty())
        rows.load(block, j + 2 * reach, {span.first - 2, span.end + 2});
      if (const Span span = active_around(block, j + reach, reach, reach); !span.empty())
        rows.predict(block, j + reach, {span.first - 1, span.end + 1}, step);
      if constexpr (dim == 2)
        face_row<1>(block, j + 1, active_around(block, j + 1, 1, 0), step, tally);
      if (j < 0 || block.active[j].empty())
        continue;
      face_row<0>(block, j, block.active[j], step, tally);
      update_row(block, j, step);
      if (block.sources != nullptr)
        block.sources->return_deficit(j, step.result);
      finish_row(block, j, step, lanes);
    }
    lanes.widen(extremes);
  }

private:
  static TARN_INLINE const T *level_depths(const BlockView<T> &block, int j) {
    return block.terrain + block.shape.location(0, j).offset(terrain_fields<T>(dim).count(),
                                                             TerrainFields::level_depth);
  }

  static TARN_INLINE const T *roughnesses(const BlockView<T> &block, int j) {
    return block.friction == nullptr
               ? nullptr
               : block.friction + block.shape.location(0, j).offset(block.friction_fields, 0);
  }

  /// Widens `nonzero` by just those points of the vector at `i` that are not zero.
  static TARN_INLINE void note_each_nonzero(const State &values, int i, int count, Span &nonzero) {
    if (i >= nonzero.first && i + std::min(count, N::lanes) <= nonzero.end)
      return;
    Mask is_zero = values[0] == N(0);
    TARN_UNROLL
    for (int f = 1; f < n_fields; ++f)
      is_zero = is_zero & (values[f] == N(0));
    const Mask is_new =
        N::first(count) & ~is_zero & (N::first(nonzero.first - i) | ~N::first(nonzero.end - i));
    if (!any(is_new))
      return;
    std::array<T, N::lanes> flags;
    select(is_new, N(1), N(0)).store(flags.data());
    for (int lane = 0; lane < N::lanes; ++lane)
      if (flags[lane] != 0)
        nonzero = nonzero.with({i + lane, i + lane + 1});
  }

  TARN_NOINLINE void add_half_to_row(const BlockView<T> &block, int j, const T *rates,
                                     const WholeStep<T> &step) const {
    const int nx = block.shape.nx;
    const Span span = block.active[j];
    const std::size_t row = block.shape.location(0, j).offset(n_fields, 0);
    const T *level_depth = level_depths(block, j), *roughness = roughnesses(block, j);
    const N half(step.dt / 2), dry_depth(settings.dry_depth);
    for (int i = span.first; i < span.end; i += N::lanes) {
      const int count = span.end - i;
      State state = load_strided<N, n_fields>(step.base + row + i, nx, count);
      const State rate = load_strided<N, n_fields>(rates + i, nx, count);
      const N h = max(state[mass] + N::load(level_depth + i, count), N(0));
      N share = select(h > dry_depth, half, N(0));
      if (roughness != nullptr) {
        N reached(0);
        TARN_UNROLL
        for (int a = 1; a <= dim; ++a)
          reached = reached + abs(state[a]) + half * abs(rate[a]);
        const N drag =
            drag_of(N::load(roughness + i, count), max(h, dry_depth), settings.manning).value;
        share = share * unstiff_share(half * drag * reached);
      }
      // A sink must still find water in the middle of the step, or it would never take the last.
      state[mass] = state[mass] + max(half * rate[mass], -0.5 * h);
      TARN_UNROLL
      for (int a = 1; a <= dim; ++a)
        state[a] = multiply_add(share, rate[a], state[a]);
      const Mask solid =
          N::load(level_depth + (TerrainFields::solid - TerrainFields::level_depth) * nx + i,
                  count) > N(0);
      for (N &value : state)
        value = select(solid, N(0), value);
      store_strided(state, step.result + row + i, nx, count);
      note_each_nonzero(state, i, count, block.nonzero[j]);
    }
  }

  template <int axis>
  TARN_INLINE void face_row(const BlockView<T> &block, int j, const Span span,
                            const WholeStep<T> &step, const FluxTally<T> &tally) {
    if (span.empty())
      return;
    const Span columns = {span.first, span.end + 1 - axis};
    T *faces = axis == 0 ? x_faces[0] : y_faces[j];
    if constexpr (axis == 0)
      west.compute(block, rows, j, columns, step.dt, tally, faces);
    else
      south.compute(block, rows, j, columns, step.dt, tally, faces);
    constexpr int tangent = MiddleFields::velocity(dim - 1 - axis) * pitch;
    close_row<N, dim, FaceRow<axis>, axis>(
        block, tally, j, span, faces,
        {(axis == 0 ? rows.middle[j] - 1 : rows.middle[j - 1]) + tangent,
         rows.middle[j] + tangent});
  }

  /// Puts the water of the step's middle where the sources read the state, and returns their rates.
  TARN_NOINLINE const T *rates_in_the_middle(const BlockView<T> &block, int j,
                                             const WholeStep<T> &step) {
    const int nx = block.shape.nx;
    const Span span = block.active[j];
    T *result = step.result + block.shape.location(0, j).offset(n_fields, 0);
    for (int i = span.first; i < span.end; i += N::lanes) {
      const T *middle = rows.middle[j] + i;
      const N h = N::load(middle + MiddleFields::depth * pitch);
      State state;
      state[mass] = N::load(result + i, span.end - i) +
                    (h - N::load(rows.start[j] + i + StartFields::depth * pitch));
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        state[1 + a] = h * N::load(middle + MiddleFields::velocity(a) * pitch);
      store_strided(state, result + i, nx, span.end - i);
    }
    return block.sources->row(j);
  }

  /// Adds the fluxes, the sources and the explicit part of friction to the base.
  TARN_NOINLINE void update_row(const BlockView<T> &block, int j, const WholeStep<T> &step) {
    const T *rates = block.sources == nullptr ? nullptr : rates_in_the_middle(block, j, step);
    const int nx = block.shape.nx;
    const Span span = block.active[j];
    const std::size_t row = block.shape.location(0, j).offset(n_fields, 0);
    const T *base = step.base + row, *start = rows.start[j], *middle = rows.middle[j];
    T *result = step.result + row, *x = x_faces[0], *below = y_faces[j], *above = y_faces[j + 1];
    const N dt(step.dt), half(step.dt / 2), rain(step.rain * step.dt);
    const std::array<N, 2> courant = {
        N(step.dt / static_cast<T>(settings.spacing[0] * block.shrink(j))),
        N(step.dt / static_cast<T>(settings.spacing[1]))};
    const bool has_friction = block.friction != nullptr;
    const auto sphere = sphere_row<N>(block, j, step.dt, settings.spacing);
    for (int i = span.first; i < span.end; i += N::lanes) {
      const int count = span.end - i;
      State state = load_strided<N, n_fields>(base + i, nx, count), change;
      const FacesAround<N, dim, muscl> faces(x + i, below + i, above + i);
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f)
        change[f] = faces.add_inflow(f, courant, f == mass ? rain : N(0));
      if constexpr (dim == 2)
        if (sphere) {
          const N h = N::load(middle + i + MiddleFields::depth * pitch);
          const std::array<N, 2> u = {N::load(middle + i + MiddleFields::velocity(0) * pitch),
                                      N::load(middle + i + MiddleFields::velocity(1) * pitch)};
          sphere->add_to_values(faces, {h * u[0], h * u[1]}, u, change);
        }
      if (rates != nullptr) {
        TARN_UNROLL
        for (int f = 0; f < n_fields; ++f)
          change[f] = multiply_add(N::load(rates + f * nx + i, count), dt, change[f]);
      }
      if (has_friction) {
        const N loss = half * N::load(middle + i + MiddleFields::unstiff * pitch) *
                       N::load(middle + i + MiddleFields::drag * pitch) * magnitude_of(state);
        TARN_UNROLL
        for (int a = 1; a <= dim; ++a)
          change[a] = multiply_add(-loss, state[a], change[a]);
      }
      const Mask solid = Point<N, StartFields, 0>{start + i}.is_solid();
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f)
        state[f] = select(solid, N(0), state[f] + change[f]);
      store_strided(state, result + i, nx, count);
    }
  }

  static TARN_INLINE N magnitude_of(const State &state) {
    return dim == 1 ? abs(state[1]) : sqrt(multiply_add(state[1], state[1], square(state[dim])));
  }

  /// Adds the implicit part of friction, brings dry points to rest, and measures the result.
  TARN_NOINLINE void finish_row(const BlockView<T> &block, int j, const WholeStep<T> &step,
                                LaneExtremes<N, dim> &extremes) {
    const Constants<N> k = constants_of<N>(settings);
    const int nx = block.shape.nx;
    const Span span = block.active[j];
    T *result = step.result + block.shape.location(0, j).offset(n_fields, 0);
    const T *level_depth = level_depths(block, j), *start = rows.start[j], *middle = rows.middle[j];
    const bool has_friction = block.friction != nullptr, manning = settings.manning;
    const N dt(step.dt);
    const Crossings<N> crossings(settings, block.shrink(j));
    LaneExtremes<N, dim> lanes = extremes;
    Span nonzero = block.nonzero[j];
    for (int i = span.first; i < span.end; i += N::lanes) {
      const int count = span.end - i;
      State state = load_strided<N, n_fields>(result + i, nx, count);
      const Point<N, StartFields, 0> p = {start + i};
      const N bottom = N::load(level_depth + i, count), depth = state[mass] + bottom;
      const Mask fluid = N::first(count) & ~p.is_solid(), wet = fluid & (depth > k.dry_depth);
      const N zero_if_finite = lanes.check_depth(state, fluid, depth, bottom, k);
      N kept(0);
      if (any(wet)) {
        const N h = max(depth, k.dry_depth), inverse_depth = 1 / h;
        kept = N(1);
        if (has_friction) {
          const N share = 1 - 0.5 * N::load(middle + i + MiddleFields::unstiff * pitch);
          const N drag = drag_of(p.field(StartFields::roughness), h, manning).value;
          kept = implicit_factor(dt * share * drag, magnitude_of(state));
        }
        std::array<N, dim> speed;
        TARN_UNROLL
        for (int a = 0; a < dim; ++a)
          speed[a] = abs(state[1 + a]) * inverse_depth * kept;
        lanes.add_speeds(wet, speed, sqrt(k.gravity * h), crossings);
      }
      lanes.settle(state, fluid, wet, depth, kept, zero_if_finite);
      store_strided(state, result + i, nx, count);
      note_each_nonzero(state, i, count, nonzero);
    }
    extremes = lanes;
    block.nonzero[j] = nonzero;
  }

  Predictor<N, dim> rows;
  HancockFaces<N, dim, 0> west;
  HancockFaces<N, dim, dim - 1> south; // unused in 1D
  Rows<T, FaceRow<0>::n_fields> x_faces;
  Rows<T, FaceRow<1>::n_fields, 2> y_faces;
  KernelSettings settings;
};
