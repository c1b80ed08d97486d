// The first half of a Hancock step on a row: the slopes, and the water half a step later.

/// The fields of a scratch row at the start of a step.
struct StartFields {
  static constexpr int level = 0, above_level = 1, depth = 2, solid = 3, roughness = 4;
  static constexpr int velocity(int axis) { return 5 + axis; }
  static constexpr int count = 7;
};

/// The fields of a scratch row half a step later.
struct MiddleFields {
  static constexpr int above_level = 0, depth = 1;
  static constexpr int spare = 2, drag = 3, unstiff = 4; // see scheme/hancock.h
  static constexpr int velocity(int axis) { return 5 + axis; }
  static constexpr int discharge(int axis) { return 7 + axis; }  // that at the start
  static constexpr int change(int axis) { return 9 + 4 * axis; } // see store_change
  static constexpr int count = 17;
};

template <typename N, int dim>
class Predictor {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  static constexpr int pitch = row_pitch<T>;
  static constexpr TerrainFields terrain = terrain_fields<T>(dim);
  template <int axis>
  using Start = Point<N, StartFields, axis>;

public:
  explicit Predictor(const KernelSettings &settings) : settings(settings) {}

  /// Copies the `columns` of row `j`, which may reach into the halo.
  TARN_INLINE void load(const BlockView<T> &block, int j, const Span &columns) {
    // From west to east, so that each part may write a whole vector past its end.
    const BlockShape &shape = block.shape;
    if (columns.first < 0)
      load_part(block, j, {columns.first, 0});
    load_part(block, j, {std::max(columns.first, 0), std::min(columns.end, shape.nx)});
    if (columns.end > shape.nx)
      load_part(block, j, {shape.nx, columns.end});
  }

  /// Takes the `columns` of row `j` to the middle of the step. Their neighbours must be loaded.
  TARN_NOINLINE void predict(const BlockView<T> &block, int j, const Span columns,
                             const WholeStep<T> &step) {
    const Constants<N> k = constants_of<N>(settings);
    const std::array<const T *, 3> rows = {start[j - (dim - 1)], start[j], start[j + (dim - 1)]};
    T *__restrict row = middle[j];
    const bool has_solids = block.has_solids, has_friction = block.friction != nullptr,
               manning = settings.manning;
    const N half(step.dt / 2), half_rain(step.rain * step.dt / 2);
    std::array<N, dim> courant;
    for (int a = 0; a < dim; ++a)
      courant[a] =
          N(step.dt / static_cast<T>(settings.spacing[a] * (a == 0 ? block.shrink(j) : 1)));
    const auto sphere = sphere_row<N>(block, j, step.dt / 2, settings.spacing);
    const N widest(sphere ? block.latitudes[j].widest() : 1);
    const std::array<bool, 2> has_levees = mark_levees(block, j, columns, 1);

    for (int i = columns.first; i < columns.end; i += N::lanes) {
      const Start<0> p = {rows[1] + i};
      T *to = row + i;
      const Mask wanted = N::first(columns.end - i);
      const N h = p.depth();
      if (!any(wanted & (h > k.dry_depth))) {
        rest(p, half_rain, to);
        continue;
      }

      std::array<EdgeChange<dim, N>, dim> changes;
      changes[0] = change_along<0>({p.at - 1}, {p.at}, {p.at + 1}, has_solids,
                                   has_levees[0] ? levees[0] + i : nullptr, k, to);
      if constexpr (dim == 2)
        changes[1] = change_along<1>({rows[0] + i}, {p.at}, {rows[2] + i}, has_solids,
                                     has_levees[1] ? levees[0] + pitch + i : nullptr, k, to);
      std::array<N, dim> u;
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        u[a] = p.velocity(a);
      HalfStep<dim, N> change{};
      if constexpr (dim == 2)
        if (sphere)
          change = sphere->primitive_change(h, u);
      change = half_step<dim, N>(h, u, changes, courant, k.gravity, change);

      if (has_friction) {
        const N depth = max(h, k.dry_depth), speed = sqrt(squared_norm(u));
        const N drag = drag_of(p.field(StartFields::roughness), depth, manning).value;
        const N per_speed = half * drag * depth;
        // A film that starts from rest is stiff too, so the speed that it would gain counts.
        N reached = speed;
        TARN_UNROLL
        for (int a = 0; a < dim; ++a)
          reached = reached + abs(change.velocity[a]);
        const N share = select(h > k.dry_depth, unstiff_share(per_speed * reached), N(0));
        TARN_UNROLL
        for (int a = 0; a < dim; ++a)
          change.velocity[a] = share * (change.velocity[a] - (per_speed * speed) * u[a]);
        drag.store(to + MiddleFields::drag * pitch);
        share.store(to + MiddleFields::unstiff * pitch);
      }

      const N gain = change.depth + half_rain;
      (p.rise() + gain).store(to + MiddleFields::above_level * pitch);
      (h + gain).store(to + MiddleFields::depth * pitch);
      N crossed(0); // the share of the cell that its own velocity carries out
      TARN_UNROLL
      for (int a = 0; a < dim; ++a) {
        (u[a] + change.velocity[a]).store(to + MiddleFields::velocity(a) * pitch);
        crossed = multiply_add(a == 0 ? courant[a] : courant[a] * widest, abs(u[a]), crossed);
      }
      const N drainable = drainable_share<N>();
      multiply_add(h, max(drainable - crossed, N(0)), half_rain)
          .store(to + MiddleFields::spare * pitch);
      N carried = h;
      if (const Mask too_fast = crossed > drainable; any(too_fast))
        carried = select(too_fast, h * drainable / crossed, h);
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        (carried * u[a]).store(to + MiddleFields::discharge(a) * pitch);
    }
    if (has_levees[0] || has_levees[1])
      mark_levees(block, j, columns, 0);
  }

  Rows<T, StartFields::count, dim == 2 ? 4 : 1> start;
  Rows<T, MiddleFields::count, dim == 2 ? 2 : 1> middle;

private:
  TARN_NOINLINE void load_part(const BlockView<T> &block, int j, const Span columns) {
    const bool own = block.shape.contains(columns.first, j);
    const Location at =
        own ? block.shape.location(columns.first, j) : block.shape.halo_location(columns.first, j);
    const T *state = (own ? block.state : block.state_halo) + at.offset(dim + 1, 0);
    const T *ground = (own ? block.terrain : block.terrain_halo) + at.offset(terrain.count(), 0);
    const T *roughness = block.friction == nullptr ? nullptr
                                                   : (own ? block.friction : block.friction_halo) +
                                                         at.offset(block.friction_fields, 0);
    const std::ptrdiff_t stride = at.row_length;
    const N dry_depth(settings.dry_depth);
    T *__restrict row = start[j] + columns.first;
    for (int i = 0, n = columns.end - columns.first; i < n; i += N::lanes) {
      const auto field = [&](const T *from, int f)
                             TARN_INLINE_LAMBDA { return N::load(from + f * stride + i, n - i); };
      T *to = row + i;
      N rise = field(state, StateFields::rise);
      const N h = max(rise + field(ground, TerrainFields::level_depth), N(0));
      const N inverse_depth = select(h > dry_depth, 1 / h, N(0));
      if constexpr (terrain.splits_level)
        rise = rise + field(ground, terrain.level_remainder());
      field(ground, TerrainFields::level).store(to + StartFields::level * pitch);
      field(ground, TerrainFields::solid).store(to + StartFields::solid * pitch);
      rise.store(to + StartFields::above_level * pitch);
      h.store(to + StartFields::depth * pitch);
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        (field(state, StateFields::discharge(a)) * inverse_depth)
            .store(to + StartFields::velocity(a) * pitch);
      if (roughness != nullptr)
        field(roughness, FrictionFields::coefficient).store(to + StartFields::roughness * pitch);
    }
  }

  /// Writes `mark` where the `columns` of row `j` have levees. Returns whether each axis has any.
  TARN_INLINE std::array<bool, 2> mark_levees(const BlockView<T> &block, int j, const Span &columns,
                                              T mark) {
    std::array<bool, 2> found = {false, false};
    for (int f = 0; block.levees != nullptr && f < 2 * dim - 1; ++f) {
      const int axis = std::min(f, 1);
      for (const LeveeFace &face :
           block.levees->on.in_row(axis, j + f / 2, {columns.first, columns.end + 1 - axis})) {
        levees[0][f * pitch + face.column] = mark;
        found[axis] = true;
      }
    }
    return found;
  }

  /// Stores what `predict` would find for dry points.
  static TARN_INLINE void rest(const Start<0> p, const N &half_rain, T *to) {
    (p.rise() + half_rain).store(to + MiddleFields::above_level * pitch);
    (p.depth() + half_rain).store(to + MiddleFields::depth * pitch);
    multiply_add(p.depth(), drainable_share<N>(), half_rain)
        .store(to + MiddleFields::spare * pitch);
    TARN_UNROLL
    for (int f = MiddleFields::drag; f < MiddleFields::count; ++f)
      N(0).store(to + f * pitch);
  }

  /// Returns the limited changes along an axis, and stores them. `marks` are those of `levees`.
  template <int axis>
  TARN_INLINE EdgeChange<dim, N> change_along(const Start<axis> back, const Start<axis> centre,
                                              const Start<axis> front, bool has_solids,
                                              const T *marks, const Constants<N> &k, T *to) const {
    const CellWater<dim, N> own = water_at<dim, N>(centre);
    std::array<CellWater<dim, N>, 2> beside = {water_at<dim, N>(back), water_at<dim, N>(front)};
    // In a winding valley a test for walls would be mispredicted so often that it costs more.
    if (has_solids) {
      std::array<CellWater<dim, N>, 2> images = {mirrored(own), mirrored(own)};
      if (settings.tilts_at_walls) {
        tilt(images[0], beside[1]);
        tilt(images[1], beside[0]);
      }
      beside = {choose(back.is_solid(), images[0], beside[0]),
                choose(front.is_solid(), images[1], beside[1])};
    }
    if (marks != nullptr) {
      const std::array<Mask, 2> is_cut = {N::load(marks) > N(0),
                                          N::load(marks + (axis == 0 ? 1 : pitch)) > N(0)};
      if (const Mask either = is_cut[0] | is_cut[1]; any(either)) {
        // The image in a wall may have been tilted by what lies beyond the levee.
        cut_at_levees<dim, N, Mask>(
            {is_cut[0] | (either & back.is_solid()), is_cut[1] | (either & front.is_solid())}, own,
            beside);
      }
    }
    EdgeChange<dim, N> change = edge_change<dim>(beside[0], own, beside[1], k.dry_depth);
    store_change(change, to + MiddleFields::change(axis) * pitch);
    return change;
  }

  /// Lets the slope of the surface go on into a point's image, as MirroredStencil::tilt does.
  static TARN_INLINE void tilt(CellWater<dim, N> &image, const CellWater<dim, N> &opposite) {
    const N rise =
        bounded_tilt(surface_step(opposite, image), min(image.depth(), opposite.depth()));
    image.own_rise = image.own_rise + rise;
    image.own_depth = image.own_depth + rise;
  }

  Rows<T, 3> levees; // 1 where one lies to the west of a point, to its south, and to its north
  KernelSettings settings;
};
