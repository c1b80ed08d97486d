// One stage over one block: point values, x faces, y faces and the update, fused row by row.
// Included once for each instruction set, inside its namespace.

template <typename N, int dim, Method method>
class Sweep {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Fields = RowFields<dim, method>;
  static constexpr int halo = halo_width(method), pitch = row_pitch<T>;
  static constexpr int n_fields = Fields::state.count();
  template <int axis>
  using Stencil = std::array<Point<N, Fields, axis>, 2 * halo>;

  // A row of faces: what they send to the left, to the right, and whether they are of high order.
  static constexpr int to_left = 0, to_right = n_fields * pitch, high_order = 2 * n_fields * pitch;

public:
  explicit Sweep(const KernelSettings &settings) : settings(settings) {}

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
      face_row<0>(block, j, tally);
      if constexpr (dim == 2)
        face_row<1>(block, j + 1, tally);
      update_row(shape, j, update);
    }
  }

private:
  TARN_NOINLINE void load_row(const BlockView<T> &block, int j) {
    T *row = points[j];
    gather_row<N, dim, method>(block, j, has_slopes(method), row);
    const Constants<N> k = constants_of<N>(settings);
    const int margin = j < 0 || j >= block.shape.ny ? 0 : halo;
    const int end = block.shape.nx + margin;
    for (int i = -((margin + N::lanes - 1) / N::lanes * N::lanes); i < end; i += N::lanes)
      derive_point_values(row + i, k);
  }

  static TARN_INLINE void derive_point_values(T *at, const Constants<N> &k) {
    const Point<N, Fields, 0> p = {at};
    const N h = max(p.rise() + p.level_depth(), N(0));
    const N inverse_depth = select(h > k.dry_depth, 1 / h, N(0));
    h.store(at + Fields::depth * pitch);
    sqrt(k.gravity * h).store(at + Fields::celerity * pitch);
    std::array<N, dim> u;
    TARN_UNROLL
    for (int a = 0; a < dim; ++a) {
      u[a] = p.discharge(a) * inverse_depth;
      u[a].store(at + Fields::velocity(a) * pitch);
    }
    if constexpr (has_slopes(method)) {
      TARN_UNROLL
      for (int d = 0; d < dim; ++d) {
        const N depth_slope = p.slope(d, mass) - p.bed_slope(d);
        TARN_UNROLL
        for (int entry = 0; entry < 2 * dim - 1; ++entry) {
          const int a = entry / 2, b = entry - a;
          N slope = advection_slope(u[a], u[b], p.slope(d, 1 + a), p.slope(d, 1 + b), depth_slope);
          if (a == b)
            slope = slope + k.gravity * h * p.slope(d, mass);
          slope.store(at + Fields::momentum_flux_slope(d, a, b) * pitch);
        }
      }
    }
  }

  /// The faces to the west (axis 0) or south (axis 1) of the points of row `j`.
  template <int axis>
  void face_row(const BlockView<T> &block, int j, const FluxTally<T> &tally) {
    const int count = block.shape.nx + (axis == 0 ? 1 : 0);
    T *faces = axis == 0 ? x_faces[0] : y_faces[j];
    Stencil<axis> stencil;
    for (int p = 0; p < 2 * halo; ++p)
      stencil[p] = {axis == 0 ? points[j] + p - halo : points[j + p - halo]};
    for (int i = 0; i < count; i += N::lanes) {
      if (block.has_solids && meets_solid(stencil, N::first(count - i)))
        face_beside_wall<axis>(stencil, count - i, faces + i);
      else
        face<axis>(stencil, count - i, faces + i);
      TARN_UNROLL
      for (int p = 0; p < 2 * halo; ++p)
        stencil[p].at += N::lanes;
    }
    if (tally.sum != nullptr) {
      T *sum = tally.sum + block.shape.face(axis, 0, j);
      for (int i = 0; i < count; i += N::lanes)
        multiply_add(N(tally.weight), N::load(faces + to_left + i), N::load(sum + i, count - i))
            .store(sum + i, count - i);
    }
  }

  /// One copy of the scheme for each axis: a face then rounds alike in every block and lane.
  template <int axis>
  TARN_NOINLINE void face(const Stencil<axis> &stencil, int count, T *__restrict out) const {
    const Constants<N> k = constants_of<N>(settings);
    FaceFlux<dim, N> flux;
    if constexpr (method == Method::hweno)
      flux = hweno_face<dim>(stencil, N::first(count), k);
    else if constexpr (method == Method::hweno_classic)
      flux = classic_hweno_face<dim>(stencil, N(global_speed[axis]), k);
    else
      flux = weno_face<dim>(stencil, N(global_speed[axis]), k);

    TARN_UNROLL
    for (int side = 0; side < 2; ++side) {
      T *to = out + (side == 0 ? to_left : to_right);
      TARN_UNROLL
      for (int c = 0; c <= dim; ++c) {
        flux.to[side].value[c].store(to + from_frame(axis, c) * pitch);
        if constexpr (has_slopes(method)) {
          TARN_UNROLL
          for (int d = 0; d < dim; ++d)
            flux.to[side].slope[d][c].store(
                to + Fields::state.slope(axis ^ d, from_frame(axis, c)) * pitch);
        }
      }
    }
    if constexpr (method == Method::hweno)
      flux.high_order.store(out + high_order);
  }

  template <int axis>
  TARN_NOINLINE void face_beside_wall(const Stencil<axis> &stencil, int count, T *out) {
    const Mask left_solid = stencil[halo - 1].is_solid(), right_solid = stencil[halo].is_solid();
    if (any(~(left_solid & right_solid)))
      face<axis>(mirror_face_stencil(stencil, mirrored[0]), count, out);
    for (int f = 0; f < n_fields; ++f) {
      // The mirror makes the mass flux vanish only to round-off.
      const bool sealed = f == mass && !is_classic(method);
      clear(sealed ? left_solid | right_solid : left_solid, out + to_left + f * pitch);
      clear(sealed ? left_solid | right_solid : right_solid, out + to_right + f * pitch);
    }
  }

  static TARN_INLINE void clear(const Mask &mask, T *at) {
    select(mask, N(0), N::load(at)).store(at);
  }

  TARN_NOINLINE void update_row(const BlockShape &shape, int j, const Update<T> &update) {
    const int nx = shape.nx, n_terms = update.n_terms;
    const T *west = x_faces[0], *east = west + 1, *south = y_faces[j], *north = y_faces[j + 1];
    const N x_weight(update.rate_weight / static_cast<T>(settings.spacing[0]));
    const N y_weight(update.rate_weight / static_cast<T>(settings.spacing[1]));

    T *smooth = smoothness[0];
    if constexpr (method == Method::hweno)
      for (int i = 0; i < nx; i += N::lanes) {
        N all_high = N::load(west + high_order + i) * N::load(east + high_order + i);
        if constexpr (dim == 2)
          all_high = all_high * N::load(south + high_order + i) * N::load(north + high_order + i);
        all_high.store(smooth + i);
      }

    for (int f = 0; f < n_fields; ++f) {
      const std::size_t row = shape.location(0, j).offset(n_fields, f);
      const T *base = update.base == nullptr ? zeros[0] : update.base + row;
      T *result = update.result + row;
      // Slopes are frozen beside a low-order face, and the limiter rebuilds them.
      const bool may_freeze = method == Method::hweno && f > dim;
      for (int i = 0; i < nx; i += N::lanes) {
        const int left = to_left + f * pitch + i, right = to_right + f * pitch + i;
        N change = multiply_add(N::load(west + right) - N::load(east + left), x_weight, N(0));
        if constexpr (dim == 2)
          change = multiply_add(N::load(south + right) - N::load(north + left), y_weight, change);
        if (may_freeze)
          change = select(N::load(smooth + i) > N(0), change, N(0));
        const N start = N::load(base + i, nx - i);
        for (int t = 0; t < n_terms; ++t)
          change = multiply_add(N(update.weights[t]),
                                N::load(update.terms[t] + row + i, nx - i) - start, change);
        (start + change).store(result + i, nx - i);
      }
    }
  }

  Rows<T, Fields::count, dim == 2 ? 2 * halo : 1> points;
  Rows<T, Fields::count> mirrored;
  Rows<T, 2 * n_fields + 1> x_faces;
  Rows<T, 2 * n_fields + 1, 2> y_faces;
  Rows<T, 1> smoothness, zeros;
  KernelSettings settings;
  std::array<double, 2> global_speed{};
};
