// One stage over one block: point values, x faces, y faces and the update, fused row by row.

template <typename N, int dim, const SchemeTraits &method>
class Sweep {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Fields = RowFields<T, dim, method>;
  static constexpr int halo = method.halo_width, pitch = row_pitch<T>;
  static constexpr int n_fields = Fields::state.count();
  static constexpr bool is_second_order = method.flux == Flux::hydrostatic;
  template <int axis>
  using Stencil = std::array<Point<N, Fields, axis>, 2 * halo>;

  template <int axis>
  using FaceRow = Faces<N, dim, method, axis>;

  using Ahead = Prefetcher<N, Fields, dim>;

public:
  explicit Sweep(const KernelSettings &settings)
      : k(constants_of<N>(settings)), spacing(settings.spacing),
        tilts_at_walls(settings.tilts_at_walls), friction(settings) {}

  void run(const BlockView<T> &block, const std::array<double, 2> &speed, const Update<T> &update,
           const FluxTally<T> &tally) {
    const BlockShape &shape = block.shape;
    global_speed = speed;
    if constexpr (dim == 2) {
      for (int j = -halo; j < halo; ++j)
        load_row(block, j);
      Ahead first_row(block, halo, block.active[0]);
      face_row<1>(block, 0, tally, first_row);
    }
    for (int j = 0; j < shape.ny; ++j) {
      load_row(block, j + shape.halo_y);
      Ahead ahead = plan_prefetch(block, j, update);
      face_row<0>(block, j, tally, ahead);
      if constexpr (dim == 2)
        face_row<1>(block, j + 1, tally, ahead);
      if constexpr (method.flux == Flux::adaptive_hermite)
        if (tally.counts != nullptr)
          count_faces(block, j, *tally.counts);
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
      return method.flux == Flux::classic_weno;
    return method.has_slopes() || field < Fields::bed_slope(0) || field >= Fields::bed_slope(dim);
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
    if constexpr (!is_second_order)
      sqrt(k.gravity * h).store(at + Fields::celerity * pitch);
    std::array<N, dim> u;
    TARN_UNROLL
    for (int a = 0; a < dim; ++a) {
      u[a] = p[StateFields::discharge(a)] * inverse_depth;
      u[a].store(at + Fields::velocity(a) * pitch);
    }
    if constexpr (method.has_slopes()) {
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
  static TARN_INLINE Ahead plan_prefetch(const BlockView<T> &block, int j,
                                         const Update<T> &update) {
    Ahead ahead(block, j + block.shape.halo_y + 1, block.active[j]);
    for (int t = -2; t < update.n_terms; ++t) {
      const T *vector = t == -2 ? update.result : t == -1 ? update.base : update.terms[t];
      if (vector != nullptr && vector != block.state)
        ahead.add(vector + block.shape.location(0, j).offset(n_fields, 0));
    }
    return ahead;
  }

  /// Computes the faces to the west (axis 0) or south (axis 1) of the points of row `j`. This holds
  /// the one copy of the scheme for each axis, so that a face rounds alike in every block and lane.
  template <int axis>
  TARN_NOINLINE void face_row(const BlockView<T> &block, int j, const FluxTally<T> &tally,
                              Ahead &ahead) {
    const Span span = active_near<N>(block, j, axis, 0);
    if (span.empty())
      return;
    const int end = span.end + (axis == 0 ? 1 : 0);
    T *faces = axis == 0 ? x_faces[0] : y_faces[j];
    Stencil<axis> first;
    TARN_UNROLL
    for (int p = 0; p < 2 * halo; ++p)
      first[p] = {axis == 0 ? points[j] + p - halo : points[j + p - halo]};
    if constexpr (is_second_order)
      std::get<axis>(edges).prepare(first, j, {span.first, end}, k.dry_depth);
    const Span open = open_columns<axis>(block, j);
    for (int i = span.first; i < end; i += N::lanes) {
      ahead.step();
      Stencil<axis> stencil = first;
      TARN_UNROLL
      for (int p = 0; p < 2 * halo; ++p)
        stencil[p].at += i;
      const Mask wanted = N::first(end - i);
      Mask wet = wanted;
      if constexpr (!method.is_classic) {
        wet = wanted & (max(stencil[1].depth(), stencil[2].depth()) > N(0));
        if (!any(wet)) {
          FaceRow<axis>{faces + i}.close();
          continue;
        }
      }
      const bool meets_wall =
          (i < open.first || i + N::lanes > open.end) && meets_solid(stencil, wet);
      if (meets_wall)
        stencil = mirror(stencil);
      if constexpr (is_second_order) {
        auto &known = std::get<axis>(edges);
        muscl_face<dim>(stencil, meets_wall ? known.of_mirrored(stencil, k.dry_depth) : known.at(i),
                        k, FaceRow<axis>{faces + i});
      } else
        face<axis>(stencil, wanted, faces + i);
      if (meets_wall)
        seal<axis>({first[halo - 1].at + i}, {first[halo].at + i}, {faces + i});
    }

    if constexpr (axis == 1 && method.flux == Flux::adaptive_hermite)
      if (block.latitudes != nullptr)
        add_flux_of_lengths<N, FaceRow<1>>(block.latitudes[j], first, span, faces);
    if constexpr (!method.is_classic)
      if (block.special_faces.starts != nullptr)
        std::get<axis>(special).replace(block.special_faces, j, {span.first, end}, first, k,
                                        tally.weight, faces);
    if constexpr (!method.is_classic)
      if (block.levees != nullptr)
        std::get<axis>(levees).replace(block, j, {span.first, end}, first, k, tally.weight, faces);
    constexpr int tangent = Fields::velocity(dim - 1 - axis) * pitch;
    close_row<N, dim, FaceRow<axis>, axis>(
        block, tally, j, span, faces, {first[halo - 1].at + tangent, first[halo].at + tangent});
  }

  /// Returns the faces of row `j` whose stencils are sure to hold no solid point.
  template <int axis>
  static TARN_INLINE Span open_columns(const BlockView<T> &block, int j) {
    const BlockShape &shape = block.shape;
    if (!block.has_solids)
      return {0, pitch};
    if (block.has_own_solids || (axis == 1 && (j < halo || j > shape.ny - halo)))
      return {};
    return axis == 0 ? Span{halo, shape.nx + 1 - halo} : Span{0, pitch};
  }

  template <int axis>
  TARN_INLINE void face(const Stencil<axis> &stencil, const Mask &wanted, T *__restrict at) const {
    const FaceRow<axis> out = {at};
    if constexpr (method.flux == Flux::adaptive_hermite)
      hweno_face<dim>(stencil, wanted, k, out);
    else if constexpr (method.flux == Flux::classic_hermite)
      classic_hweno_face<dim>(stencil, N(global_speed[axis]), k, out);
    else
      weno_face<dim>(stencil, N(global_speed[axis]), k, out);
  }

  template <typename Points>
  TARN_NOINLINE Points mirror(const Points stencil) {
    return mirror_face_stencil(stencil, mirrored[0], tilts_at_walls ? &k.gravity : nullptr);
  }

  /// The mirror makes the mass flux vanish only to round-off.
  template <int axis>
  static TARN_INLINE void seal(const Point<N, Fields, axis> left,
                               const Point<N, Fields, axis> right, const FaceRow<axis> out) {
    if constexpr (!method.is_classic) {
      const N sealed = select(left.is_solid() | right.is_solid(), N(0), out.value(mass).left());
      out.value(mass).set(sealed, sealed);
    }
  }

  TARN_NOINLINE void count_faces(const BlockView<T> &block, int j, FaceCounts &counts) {
    constexpr int flag = FaceRow<0>::high_order_field * pitch;
    const T *point = points[j], *west = x_faces[0] + flag, *south = y_faces[j] + flag;
    const auto dry_depth = static_cast<T>(greatest_lane(k.dry_depth));
    int moving = 0, high = 0;
    for (int i = block.active[j].first; i < block.active[j].end; ++i)
      if (point[Fields::depth * pitch + i] > dry_depth &&
          (point[StateFields::rise * pitch + i] != 0 ||
           point[StateFields::discharge(0) * pitch + i] != 0)) {
        ++moving;
        high += (west[i] > 0 ? 1 : 0) + (dim == 2 && south[i] > 0 ? 1 : 0);
      }
    counts = {counts.all + dim * moving, counts.high_order + high};
  }

  TARN_NOINLINE void update_row(const BlockView<T> &block, int j, const Update<T> &update) {
    const int nx = block.shape.nx;
    const std::array<N, 2> weight = {
        N(update.rate_weight / static_cast<T>(spacing[0] * block.shrink(j))),
        N(update.rate_weight / static_cast<T>(spacing[1]))};
    const N source_weight(update.rate_weight);
    const Span span = active_near<N>(block, j, 0, 0);
    const T *sources = block.sources == nullptr || span.empty() ? nullptr : block.sources->row(j);

    // Copies, since the compiler must assume that a vector's store changes anything else.
    const std::size_t row = block.shape.location(0, j).offset(n_fields, 0);
    const T *base = update.base;
    T *result = update.result;
    const int n_terms = update.n_terms,
              n_sources = sources == nullptr ? 0 : block.sources->n_fields;
    T *south = y_faces[j], *north = y_faces[j + 1], *point = points[j];
    Span nonzero = block.nonzero[j];
    const bool has_friction = block.friction != nullptr;
    const auto sphere = sphere_row<N>(block, j, update.rate_weight, spacing);
    const auto drag = friction.row_of(block, j, update);

    for (int i = span.first; i < span.end; i += N::lanes) {
      const std::size_t at = row + i;
      const int count = span.end - i;
      const FacesAround<N, dim, method> faces(x_faces[0] + i, south + i, north + i);
      const Point<N, Fields, 0> p = {point + i};
      std::array<N, n_fields> change, start{};
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f)
        change[f] = faces.add_inflow(f, weight, N(0));
      if constexpr (dim == 2 && !method.is_classic)
        if (sphere) {
          sphere->add_to_values(faces, {p.discharge(0), p.discharge(1)},
                                {p.velocity(0), p.velocity(1)}, change);
          if constexpr (method.has_slopes())
            sphere->add_to_slopes(faces, p, change);
        }
      if (n_sources > 0) {
        TARN_UNROLL
        for (int f = 0; f < n_fields; ++f)
          if (f < n_sources)
            change[f] =
                multiply_add(N::load(sources + f * nx + i, count), source_weight, change[f]);
      }
      const Mask fluid = ~p.is_solid();
      // Slopes are frozen beside a low-order face, and the limiter rebuilds them.
      const Mask smooth =
          method.flux == Flux::adaptive_hermite ? fluid & faces.are_of_high_order() : fluid;
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f)
        change[f] = select(f > dim ? smooth : fluid, change[f], N(0));
      if (base != nullptr)
        start = load_strided<N, n_fields>(base + at, nx, count);
      for (int t = 0; t < n_terms; ++t) {
        const N share(update.weights[t]);
        const auto term = load_strided<N, n_fields>(update.terms[t] + at, nx, count);
        TARN_UNROLL
        for (int f = 0; f < n_fields; ++f)
          change[f] = multiply_add(share, term[f] - start[f], change[f]);
      }
      TARN_UNROLL
      for (int f = 0; f < n_fields; ++f)
        change[f] = start[f] + change[f];
      if (has_friction)
        friction.add_to_stage(drag, i, count, p, smooth, change);
      store_strided(change, result + at, nx, count);
      note_nonzero(change, i, count, nonzero);
    }
    block.nonzero[j] = nonzero;
  }

  Rows<T, Fields::count, dim == 2 ? 2 * halo : 1> points;
  Rows<T, Fields::count> mirrored;
  Rows<T, FaceRow<0>::n_fields> x_faces;
  Rows<T, FaceRow<1>::n_fields, 2> y_faces;
  std::conditional_t<is_second_order, std::pair<EdgeRows<N, dim, 0>, EdgeRows<N, dim, 1>>,
                     std::tuple<>>
      edges;
  std::conditional_t<
      method.is_classic, std::tuple<>,
      std::pair<SpecialFaceRow<N, dim, method, 0>, SpecialFaceRow<N, dim, method, 1>>>
      special;
  std::conditional_t<method.is_classic, std::tuple<>,
                     std::pair<LeveeRow<N, dim, method, 0>, LeveeRow<N, dim, method, 1>>>
      levees;

  Constants<N> k;
  std::array<double, 2> spacing, global_speed{};
  bool tilts_at_walls;
  Friction<N, dim, method> friction;
};
