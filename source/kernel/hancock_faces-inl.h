// The faces of a Hancock step, from the predicted water on their two sides.

template <typename N, int dim, int axis>
class HancockFaces {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Results = Faces<N, dim, muscl, axis>;
  static constexpr int pitch = row_pitch<T>;

public:
  explicit HancockFaces(const KernelSettings &settings) : settings(settings) {}

  /// Computes the faces `columns` to the west (axis 0) or south of row `j`, into `results`.
  TARN_NOINLINE void compute(const BlockView<T> &block, Predictor<N, dim> &rows, int j,
                             const Span columns, T dt, const FluxTally<T> &tally, T *results) {
    Sides sides;
    TARN_UNROLL
    for (int p = 0; p < 4; ++p)
      sides.start[p] = axis == 0 ? rows.start[j] + p - 2 : rows.start[j + p - 2];
    sides.middle = {axis == 0 ? rows.middle[j] - 1 : rows.middle[j - 1], rows.middle[j]};
    const Listed listed = spread(block.special_faces, j, columns, sides);
    // Of the two cells, that whose face is the longer beside its area sets the limit.
    double spacing = settings.spacing[axis];
    if (block.latitudes != nullptr)
      spacing *= axis == 0 ? block.shrink(j)
                           : 1 / (1 + std::max(block.latitudes[j - 1].north_excess,
                                               block.latitudes[j].south_excess));
    const T flux_per_depth = static_cast<T>(spacing) / (2 * dim * dt);
    fluxes(block.has_solids, listed.is_felt, sides, columns, flux_per_depth, results);
    if (block.levees != nullptr)
      if (const auto faces = block.levees->on.in_row(axis, j, columns); !faces.empty())
        send_weirs(*block.levees, faces, sides, flux_per_depth, tally.weight, results);

    for (const SpecialFace *face = listed.first; listed.has_ghosts && face != listed.end; ++face)
      if (face->ghost >= 0) {
        using std::isnan;
        OutlineGhost<T> &ghost = block.special_faces.ghosts[face->ghost];
        const Results out = {results + face->column};
        const int inside = sides.start[1][face->column + StartFields::solid * pitch] > 0 ? 1 : 0;
        if (!isnan(ghost.imposed_flux))
          impose_flux<dim>(
              out, ghost.imposed_flux,
              sides.middle[inside][face->column + MiddleFields::velocity(dim - 1 - axis) * pitch]);
        ghost.flux_sum += tally.weight * *out.value(mass).to_left;
      }
  }

private:
  /// The rows of a face's stencil, each from the point that belongs to the face of column 0.
  struct Sides {
    std::array<const T *, 4> start;
    std::array<const T *, 2> middle;
  };

  /// The fields of `special`, which are zero at an ordinary face.
  static constexpr int bank_height = 0, has_no_mirror = 1, has_ghost = 2, ghost_surface = 3,
                       ghost_depth = 4, n_special = 9;
  static constexpr int area(int d) { return 5 + d; }
  static constexpr int ghost_velocity(int d) { return 7 + d; }

  struct Listed {
    const SpecialFace *first = nullptr, *end = nullptr;
    bool is_felt = false, has_ghosts = false;
  };

  /// Writes the listed faces that have water to their columns of `special`.
  TARN_NOINLINE Listed spread(const SpecialFaces<T> &list, int j, const Span columns,
                              const Sides &sides) {
    if (list.starts == nullptr)
      return {};
    const auto [first, end] = list.in_row(axis, j, columns);
    Listed listed = {first, end};
    const T *left = sides.middle[0] + MiddleFields::depth * pitch,
            *right = sides.middle[1] + MiddleFields::depth * pitch;
    const auto film = static_cast<T>(100 * settings.dry_depth);
    T *__restrict row = special[0];
    for (const SpecialFace *face = listed.first; face != listed.end; ++face) {
      T *to = row + face->column;
      if (face->ghost < 0 && !(std::max(left[face->column], right[face->column]) > 0))
        continue;
      if (const T depth = std::min(left[face->column], right[face->column]);
          face->bank >= 0 && list.banks[face->bank].may_be_felt(depth, film)) {
        const BankShape<T> &bank = list.banks[face->bank];
        const std::array<T, 2> sum = bank.wet_area(depth);
        to[bank_height * pitch] = bank.height;
        to[area(0) * pitch] = sum[0];
        to[area(1) * pitch] = sum[1];
        listed.is_felt = true;
      }
      if (!face->has_no_mirror)
        continue;
      to[has_no_mirror * pitch] = 1;
      listed.is_felt = true;
      if (face->ghost >= 0) {
        const OutlineGhost<T> &ghost = list.ghosts[face->ghost];
        to[has_ghost * pitch] = 1;
        to[ghost_surface * pitch] = ghost.surface;
        to[ghost_depth * pitch] = ghost.depth;
        for (int d = 0; d < dim; ++d)
          to[ghost_velocity(d) * pitch] = ghost.velocity[axis ^ d];
        listed.has_ghosts = true;
      }
    }
    return listed;
  }

  TARN_NOINLINE void send_weirs(const BlockLevees &levees, const FacesByRow<LeveeFace>::Range faces,
                                const Sides &sides, T flux_per_depth, T flux_weight,
                                T *results) const {
    for (const LeveeFace &face : faces) {
      const auto start = [&](int side, int f) TARN_INLINE_LAMBDA {
        return sides.start[1 + side][face.column + f * pitch];
      };
      const auto middle = [&](int side, int f) TARN_INLINE_LAMBDA {
        return sides.middle[side][face.column + f * pitch];
      };
      if (!(std::max(middle(0, MiddleFields::depth), middle(1, MiddleFields::depth)) > 0) ||
          start(0, StartFields::solid) + start(1, StartFields::solid) > 0)
        continue;

      std::array<WeirSide, 2> s;
      TARN_UNROLL
      for (int side = 0; side < 2; ++side) {
        const T outward = side == 0 ? 1 : -1;
        s[side] = weir_side<dim, T>(face, start(side, StartFields::level),
                                    middle(side, MiddleFields::above_level),
                                    middle(side, MiddleFields::depth),
                                    {middle(side, MiddleFields::velocity(axis)),
                                     middle(side, MiddleFields::velocity(dim - 1 - axis))});
        s[side].surface_offset =
            static_cast<double>(outward * middle(side, MiddleFields::change(axis) + 1));
        s[side].greatest_outflow = static_cast<double>(
            middle(side, MiddleFields::spare) * flux_per_depth +
            std::max<T>(outward * middle(side, MiddleFields::discharge(axis)), 0));
      }
      send_weir<dim>(levees, face, s, settings.gravity, settings.dry_depth, flux_weight,
                     Results{results + face.column});
    }
  }

  /// One side of some faces.
  struct Side {
    CellWater<dim, N> water;
    EdgeChange<dim, N> change;
    N greatest_outflow;
  };

  static TARN_INLINE Side side_of(const Sides &sides, int side, int i, const N &per_depth) {
    const auto field = [&](int f) TARN_INLINE_LAMBDA {
      return N::load(sides.middle[side] + i + f * pitch);
    };
    Side s;
    s.water.own_level = N::load(sides.start[1 + side] + i + StartFields::level * pitch);
    s.water.own_rise = field(MiddleFields::above_level);
    s.water.own_depth = field(MiddleFields::depth);
    s.change = load_change<dim, N>(sides.middle[side] + i + MiddleFields::change(axis) * pitch);
    TARN_UNROLL
    for (int d = 0; d < dim; ++d)
      s.water.own_velocity[d] = field(MiddleFields::velocity(axis ^ d));
    const N discharge = field(MiddleFields::discharge(axis));
    s.greatest_outflow =
        greatest_outflow(side == 0 ? discharge : -discharge, field(MiddleFields::spare), per_depth);
    return s;
  }

  /// Where `solid` is set, `image` becomes the mirror image of `original`.
  static TARN_INLINE void reflect(const Mask &solid, const Side &original, Side &image) {
    const auto set = [&](N &value, const N &to)
                         TARN_INLINE_LAMBDA { value = select(solid, to, value); };
    image.water = choose(solid, mirrored(original.water), image.water);
    set(image.change.depth, -original.change.depth);
    set(image.change.surface, -original.change.surface);
    TARN_UNROLL
    for (int d = 0; d < dim; ++d)
      set(image.change.velocity[d],
          d == along ? original.change.velocity[d] : -original.change.velocity[d]);
  }

  /// Beside a solid cell that is no mirror, a point has no slopes. An oblique wall only holds the
  /// water, as a dry bank does, and the outline has the water of its ghost.
  static TARN_INLINE void undo_mirrors(const Sides &sides, int i, const T *listed,
                                       std::array<Side, 2> &s) {
    const auto field = [&](int f) TARN_INLINE_LAMBDA { return N::load(listed + f * pitch); };
    const auto is_solid = [&](int p) TARN_INLINE_LAMBDA {
      return Point<N, StartFields, axis>{sides.start[p] + i}.is_solid();
    };
    const Mask plain = field(has_no_mirror) > N(0), ghost = field(has_ghost) > N(0);
    TARN_UNROLL
    for (int side = 0; side < 2; ++side) {
      const Mask flat = plain & (is_solid(1) | is_solid(2) | is_solid(3 * side));
      const Mask beyond = plain & is_solid(1 + side), open = beyond & ghost;
      CellWater<dim, N> &water = s[side].water;
      EdgeChange<dim, N> &change = s[side].change;
      change.depth = select(flat, N(0), change.depth);
      change.surface = select(flat, N(0), change.surface);
      water.own_rise = select(open, water.rise() + field(ghost_surface), water.rise());
      water.own_depth = select(beyond, field(ghost_depth), water.depth());
      TARN_UNROLL
      for (int d = 0; d < dim; ++d) {
        change.velocity[d] = select(flat, N(0), change.velocity[d]);
        water.own_velocity[d] = select(beyond, field(ghost_velocity(d)), water.velocity(d));
      }
    }
  }

  /// This holds the one copy of the face, so that it rounds alike in every block and lane.
  TARN_NOINLINE void fluxes(bool has_solids, bool has_special, const Sides sides,
                            const Span columns, T flux_per_depth, T *__restrict results) {
    const Constants<N> k = constants_of<N>(settings);
    const N per_depth(flux_per_depth);
    T *__restrict listed = special[0];
    for (int i = columns.first; i < columns.end; i += N::lanes) {
      const Results out = {results + i};
      const auto field = [&](int f) TARN_INLINE_LAMBDA { return N::load(listed + i + f * pitch); };
      const bool is_special = has_special && any(field(bank_height) + field(has_no_mirror) > N(0));
      const N deeper = max(N::load(sides.middle[0] + i + MiddleFields::depth * pitch),
                           N::load(sides.middle[1] + i + MiddleFields::depth * pitch));
      if (!is_special && !any(N::first(columns.end - i) & (deeper > N(0)))) {
        out.close();
        continue;
      }

      std::array<Side, 2> s = {side_of(sides, 0, i, per_depth), side_of(sides, 1, i, per_depth)};
      const Mask left_solid = Point<N, StartFields, axis>{sides.start[1] + i}.is_solid(),
                 right_solid = Point<N, StartFields, axis>{sides.start[2] + i}.is_solid();
      if (const Mask wall = left_solid | right_solid; has_solids && any(wall)) {
        reflect(left_solid, s[1], s[0]);
        reflect(right_solid, s[0], s[1]);
        const Mask open = field(has_ghost) > N(0);
        const N endless(std::numeric_limits<float>::max());
        s[0].greatest_outflow =
            select(wall & ~open, N(0), select(left_solid, endless, s[0].greatest_outflow));
        s[1].greatest_outflow =
            select(wall & ~open, N(0), select(right_solid, endless, s[1].greatest_outflow));
      }

      N fitted(0);
      if (is_special) {
        const Mask plain = field(has_no_mirror) > N(0);
        if (any(plain))
          undo_mirrors(sides, i, listed + i, s);
        fitted = bank_share(stencil_of(s), field(bank_height), k);
        // Elsewhere the bank's face is blended in by its share, as in SpecialFaceRow.
        fitted = select(plain, fitted, fitted * fitted);
        TARN_UNROLL
        for (Side &side : s)
          side.change.depth =
              multiply_add(fitted, side.change.surface - side.change.depth, side.change.depth);
      }
      auto to = hydrostatic_face<dim>(stencil_of(s), {s[0].change, s[1].change}, k);
      if (is_special) {
        if constexpr (dim == 2)
          add_piece_of_face(stencil_of(s), {fitted * field(area(0)), fitted * field(area(1))},
                            k.gravity, to);
        TARN_UNROLL
        for (int f = 0; f < n_special; ++f)
          N(0).store(listed + i + f * pitch);
      }
      limit_flux<dim, N>(-s[1].greatest_outflow, s[0].greatest_outflow,
                         {s[0].water.own_velocity, s[1].water.own_velocity}, to);
      TARN_UNROLL
      for (int c = 0; c <= dim; ++c)
        out.value(c).set(to[0][c], to[1][c]);
    }
  }

  /// The face's formulas read the points 1 and 2 of a stencil.
  static TARN_INLINE std::array<CellWater<dim, N>, 3> stencil_of(const std::array<Side, 2> &s) {
    return {s[0].water, s[0].water, s[1].water};
  }

  Rows<T, n_special> special;
  KernelSettings settings;
};
