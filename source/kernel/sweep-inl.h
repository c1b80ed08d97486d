// One stage over one block: point values, x faces, y faces and the update, fused row by row.
// Included once for each instruction set, inside its namespace.

template <typename N, int dim, Method method>
class Sweep {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Fields = RowFields<T, dim, method>;
  static constexpr int halo = halo_width(method), pitch = row_pitch<T>;
  static constexpr int n_fields = Fields::state.count();
  template <int axis>
  using Stencil = std::array<Point<N, Fields, axis>, 2 * halo>;

  template <int axis>
  using FaceRow = Faces<N, dim, method, axis>;

public:
  explicit Sweep(const KernelSettings &settings)
      : k(constants_of<N>(settings)), spacing(settings.spacing), friction(settings) {}

  void run(const BlockView<T> &block, const std::array<double, 2> &speed, const Update<T> &update,
           const FluxTally<T> &tally) {
    const BlockShape &shape = block.shape;
    global_speed = speed;
    if constexpr (dim == 2) {
      for (int j = -halo; j < halo; ++j)
        load_row(block, j);
      face_row<1>(block, 0, tally);
    }
    for (int j = 0; j < shape.ny; ++j) {
      load_row(block, j + shape.halo_y);
      plan_prefetch(block, j, update);
      face_row<0>(block, j, tally);
      if constexpr (dim == 2)
        face_row<1>(block, j + 1, tally);
      update_row(block, j, update);
    }
  }

  /// Copies points into a scratch row and derives their values.
  TARN_NOINLINE void load(const Stretch<T> from, T *__restrict row) const {
    for (int i = 0; i < from.count; i += N::lanes) {
      const auto values = load_fields<N, Fields>(from, i);
      T *to = row + from.column + i;
      TARN_UNROLL
      for (int f = 0; f < Fields::depth; ++f)
        if (is_read(f))
          values[f].store(to + f * pitch);
      derive_point_values(values, k, to);
    }
  }

private:
  static constexpr bool is_read(int field) {
    if (field == Fields::level_depth)
      return method == Method::weno_classic;
    return has_slopes(method) || field < Fields::bed_slope(0) || field >= Fields::bed_slope(dim);
  }

  void load_row(const BlockView<T> &block, int j) {
    const int reach = block.shape.halo_y;
    gather_row<N, Fields>(block, j, active_near<N>(block, j, reach, reach), points[j], *this);
  }

  static TARN_INLINE void derive_point_values(const std::array<N, Fields::depth> &p,
                                              const Constants<N> &k, T *at) {
    const N h = max(p[StateFields::rise] + p[Fields::level_depth], N(0));
    const N inverse_depth = select(h > k.dry_depth, 1 / h, N(0));
    h.store(at + Fields::depth * pitch);
    if constexpr (method != Method::muscl)
      sqrt(k.gravity * h).store(at + Fields::celerity * pitch);
    std::array<N, dim> u;
    TARN_UNROLL
    for (int a = 0; a < dim; ++a) {
      u[a] = p[StateFields::discharge(a)] * inverse_depth;
      u[a].store(at + Fields::velocity(a) * pitch);
    }
    if constexpr (has_slopes(method)) {
      TARN_UNROLL
      for (int d = 0; d < dim; ++d) {
        const N *slope = &p[Fields::state.slope(d, 0)];
        const N depth_slope = slope[mass] - p[Fields::bed_slope(d)];
        TARN_UNROLL
        for (int entry = 0; entry < 2 * dim - 1; ++entry) {
          const int a = entry / 2, b = entry - a;
          N phi = advection_slope(u[a], u[b], slope[1 + a], slope[1 + b], depth_slope);
          if (a == b)
            phi = phi + k.gravity * h * slope[mass];
          phi.store(at + Fields::momentum_flux_slope(d, a, b) * pitch);
        }
      }
    }
  }

  /// While the faces of row `j` are computed, its update's operands and the next row arrive.
  void plan_prefetch(const BlockView<T> &block, int j, const Update<T> &update) {
    const int parts = dim * (block.shape.nx / N::lanes + 1);
    const std::size_t row = block.shape.location(0, j).offset(n_fields, 0);
    prefetcher.clear();
    if (2 * block.active[j].size() < block.shape.nx)
      return;
    prefetch_row<Fields>(block, j + block.shape.halo_y + 1, parts, prefetcher);
    for (int t = -2; t < update.n_terms; ++t) {
      const T *vector = t == -2 ? update.result : t == -1 ? update.base : update.terms[t];
      if (vector != nullptr && vector != block.state)
        prefetcher.add(vector + row, n_fields * block.shape.nx, parts);
    }
  }

  /// The faces to the west (axis 0) or south (axis 1) of the points of row `j`.
  template <int axis>
  void face_row(const BlockView<T> &block, int j, const FluxTally<T> &tally) {
    const Span span = active_near<N>(block, j, axis, 0);
    if (span.empty())
      return;
    const int end = span.end + (axis == 0 ? 1 : 0);
    T *faces = axis == 0 ? x_faces[0] : y_faces[j];
    Stencil<axis> stencil;
    for (int p = 0; p < 2 * halo; ++p)
      stencil[p] = {(axis == 0 ? points[j] + p - halo : points[j + p - halo]) + span.first};

    for (int i = span.first; i < end; i += N::lanes) {
      prefetcher.step();
      if (block.has_solids && meets_solid(stencil, N::first(end - i)))
        face_beside_wall<axis>(stencil, end - i, faces + i);
      else
        face<axis>(stencil, end - i, faces + i);
      TARN_UNROLL
      for (int p = 0; p < 2 * halo; ++p)
        stencil[p].at += N::lanes;
    }

    if (axis == 0 && span.first == 0)
      close_side<axis>(block, tally, 0, faces, {j, j + 1});
    if (axis == 0 && span.end == block.shape.nx)
      close_side<axis>(block, tally, 1, faces + span.end, {j, j + 1});
    if (axis == 1 && (j == 0 || j == block.shape.ny))
      close_side<axis>(block, tally, j == 0 ? 2 : 3, faces + span.first, span);

    if (tally.all_faces != nullptr) {
      T *sum = tally.all_faces + block.shape.face(axis, 0, j);
      for (int i = span.first; i < end; i += N::lanes)
        multiply_add(N(tally.weight), FaceRow<axis>{faces + i}.value(mass).left(),
                     N::load(sum + i, end - i))
            .store(sum + i, end - i);
    }
  }

  /// Imposes and counts the mass fluxes of the faces `along` a side, which start at `faces`.
  template <int axis>
  static TARN_INLINE void close_side(const BlockView<T> &block, const FluxTally<T> &tally, int side,
                                     T *faces, const Span &along) {
    const T *imposed = block.imposed_flux[side];
    for (int n = along.first; imposed != nullptr && n < along.end; ++n) {
      using std::isnan;
      const auto flux = FaceRow<axis>{faces + n - along.first}.value(mass);
      if (!isnan(imposed[n]))
        *flux.to_left = *flux.to_right = imposed[n];
      tally.sides[side][n] += tally.weight * *flux.to_left;
    }
  }

  /// One copy of the scheme for each axis: a face then rounds alike in every block and lane.
  template <int axis>
  TARN_NOINLINE void face(const Stencil<axis> &stencil, int count, T *__restrict at) const {
    const FaceRow<axis> out = {at};
    if constexpr (method == Method::hweno)
      hweno_face<dim>(stencil, N::first(count), k, out);
    else if constexpr (method == Method::hweno_classic)
      classic_hweno_face<dim>(stencil, N(global_speed[axis]), k, out);
    else if constexpr (method == Method::muscl)
      muscl_face<dim>(stencil, N::first(count), k, out);
    else
      weno_face<dim>(stencil, N(global_speed[axis]), k, out);
  }

  template <int axis>
  TARN_NOINLINE void face_beside_wall(const Stencil<axis> &stencil, int count, T *out) {
    const Mask left_solid = stencil[halo - 1].is_solid(), right_solid = stencil[halo].is_solid();
    if (any(~(left_solid & right_solid)))
      face<axis>(mirror_face_stencil(stencil, mirrored[0]), count, out);
    // The mirror makes the mass flux vanish only to round-off.
    if constexpr (!is_classic(method)) {
      const auto flux = FaceRow<axis>{out}.value(mass);
      const N sealed = select(left_solid | right_solid, N(0), flux.left());
      flux.set(sealed, sealed);
    }
  }

  /// Slopes are frozen beside a low-order face, and the limiter rebuilds them.
  TARN_INLINE Mask slopes_evolve(int i, int j) {
    const Mask fluid = ~Point<N, Fields, 0>{points[j] + i}.is_solid();
    if constexpr (method != Method::hweno)
      return fluid;
    N all_high =
        FaceRow<0>{x_faces[0] + i}.high_order() * FaceRow<0>{x_faces[0] + i + 1}.high_order();
    if constexpr (dim == 2)
      all_high = all_high * FaceRow<1>{y_faces[j] + i}.high_order() *
                 FaceRow<1>{y_faces[j + 1] + i}.high_order();
    return fluid & (all_high > N(0));
  }

  /// The rates of the points from `i` on in row `j`, with weights for x faces, y faces and sources.
  TARN_INLINE std::array<N, n_fields> rates(const BlockView<T> &block, int i, int j, int count,
                                            const T *sources, const std::array<N, 3> &weight) {
    const FaceRow<0> west = {x_faces[0] + i}, east = {west.at + 1};
    [[maybe_unused]] const FaceRow<1> south = {y_faces[j] + i}, north = {y_faces[j + 1] + i};
    const Mask fluid = ~Point<N, Fields, 0>{points[j] + i}.is_solid(), smooth = slopes_evolve(i, j);

    std::array<N, n_fields> rate;
    TARN_UNROLL
    for (int f = 0; f < n_fields; ++f) {
      N sum = (west.field(f).right() - east.field(f).left()) * weight[0];
      if constexpr (dim == 2)
        sum = multiply_add(south.field(f).right() - north.field(f).left(), weight[1], sum);
      if (sources != nullptr && f < block.sources->n_fields)
        sum = multiply_add(N::load(sources + f * block.shape.nx + i, count), weight[2], sum);
      rate[f] = select(f > dim ? smooth : fluid, sum, N(0));
    }
    return rate;
  }

  TARN_NOINLINE void update_row(const BlockView<T> &block, int j, const Update<T> &update) {
    const int nx = block.shape.nx;
    const std::array<N, 3> weight = {N(update.rate_weight / static_cast<T>(spacing[0])),
                                     N(update.rate_weight / static_cast<T>(spacing[1])),
                                     N(update.rate_weight)};
    const Span span = active_near<N>(block, j, 0, 0);
    const T *sources = block.sources == nullptr || span.empty() ? nullptr : block.sources->row(j);
    for (int i = span.first; i < span.end; i += N::lanes) {
      const std::size_t at = block.shape.location(i, j).offset(n_fields, 0);
      const int count = span.end - i;
      std::array<N, n_fields> change = rates(block, i, j, count, sources, weight), start{};
      if (update.base != nullptr) {
        TARN_UNROLL
        for (int f = 0; f < n_fields; ++f)
          start[f] = N::load(update.base + at + f * nx, count);
      }
      for (int t = 0; t < update.n_terms; ++t) {
        TARN_UNROLL
        for (int f = 0; f < n_fields; ++f)
          change[f] =
              multiply_add(N(update.weights[t]),
                           N::load(update.terms[t] + at + f * nx, count) - start[f], change[f]);
      }
      T *result = update.result + at;
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f) {
        change[f] = start[f] + change[f];
        change[f].store(result + f * nx, count);
      }
      note_stirred(change, i, count, block.stirred[j]);
    }
    for (int i = span.first; block.friction != nullptr && i < span.end; i += N::lanes)
      friction.add_to_stage(block, i, j, span.end - i, {points[j] + i}, slopes_evolve(i, j),
                            update);
  }

  Rows<T, Fields::count, dim == 2 ? 2 * halo : 1> points;
  Rows<T, Fields::count> mirrored;
  Rows<T, FaceRow<0>::n_fields> x_faces;
  Rows<T, FaceRow<1>::n_fields, 2> y_faces;

  Constants<N> k;
  std::array<double, 2> spacing, global_speed{};
  Friction<N, dim, method> friction;
  Prefetcher prefetcher;
};
