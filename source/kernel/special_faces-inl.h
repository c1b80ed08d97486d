// Computes a row's special faces again, a vector of them at a time.

template <typename N, int dim, const SchemeTraits &method, int axis>
class SpecialFaceRow {
  using T = typename N::Scalar;
  using Fields = RowFields<T, dim, method>;
  using Stencil = std::array<Point<N, Fields, axis>, 4>;
  using Results = Faces<N, dim, method, axis>;
  static constexpr int pitch = row_pitch<T>;

public:
  /// `regular` is the stencil of column 0, and `results` holds the faces `columns` of row `j`.
  TARN_NOINLINE void replace(const SpecialFaces<T> &list, int j, const Span &columns,
                             const Stencil regular, const Constants<N> &k, T flux_weight,
                             T *results) {
    const T *left = regular[1].at + Fields::depth * pitch,
            *right = regular[2].at + Fields::depth * pitch;
    const auto film = static_cast<T>(100 * greatest_lane(k.dry_depth));
    const auto matters = [&](const SpecialFace &face) TARN_INLINE_LAMBDA {
      const int i = face.column;
      return face.has_no_mirror
                 ? face.ghost >= 0 || std::max(left[i], right[i]) > 0
                 : list.banks[face.bank].may_be_felt(std::min(left[i], right[i]), film);
    };
    auto [face, end] = list.in_row(axis, j, columns);
    while (face != end) {
      std::array<const SpecialFace *, N::lanes> chosen;
      int count = 0;
      for (; face != end && count < N::lanes; ++face) {
        chosen[count] = face;
        count += matters(*face) ? 1 : 0;
      }
      if (count == 0)
        return;
      for (int lane = 0; lane < count; ++lane)
        gather(list, *chosen[lane], regular, lane);
      compute(k);
      for (int lane = 0; lane < count; ++lane)
        scatter(list, *chosen[lane], lane, flux_weight, Results{results + chosen[lane]->column});
    }
  }

private:
  // The fields of `lanes`.
  static constexpr int bank_height = 0, has_no_mirror = 1, share = 2, inside_velocity = 3,
                       first_result = 4;
  static constexpr int result(int side, int c) { return first_result + 3 * side + c; }
  static constexpr int area(int d) { return result(2, 0) + d; }

  static constexpr std::array<int, 5> read_fields = {Fields::level, Fields::above_level,
                                                     Fields::depth, Fields::velocity(0),
                                                     Fields::velocity(dim - 1)};

  T &value(int point, int field, int lane) {
    return points[0][point * N::lanes + field * pitch + lane];
  }
  T *field(int f) { return lanes[0] + f * pitch; }

  TARN_INLINE void gather(const SpecialFaces<T> &list, const SpecialFace &face,
                          const Stencil &regular, int lane) {
    std::array<T, 2> wet_area = {0, 0};
    if (face.bank >= 0)
      wet_area = list.banks[face.bank].wet_area(
          std::min(regular[1].at[face.column + Fields::depth * pitch],
                   regular[2].at[face.column + Fields::depth * pitch]));
    field(area(0))[lane] = wet_area[0];
    field(area(1))[lane] = wet_area[1];
    field(bank_height)[lane] = face.bank >= 0 ? list.banks[face.bank].height : 0;
    field(has_no_mirror)[lane] = face.has_no_mirror ? 1 : 0;

    // A solid point takes the values of its neighbour, which leaves that one without slopes.
    std::array<bool, 4> is_solid;
    TARN_UNROLL
    for (int p = 0; p < 4; ++p)
      is_solid[p] = regular[p].at[face.column + Fields::solid * pitch] > 0;
    std::array<int, 4> from = {is_solid[0] ? 1 : 0, 1, 2, is_solid[3] ? 2 : 3};
    if (is_solid[1] || is_solid[2])
      from.fill(is_solid[1] ? 2 : 1);
    TARN_UNROLL
    for (int p = 0; p < 4; ++p) {
      const T *source = regular[from[p]].at + face.column;
      TARN_UNROLL
      for (const int f : read_fields)
        value(p, f, lane) = source[f * pitch];
    }
    if (!is_solid[1] && !is_solid[2])
      return;

    for (int p = 0; p < 4; ++p) {
      if (face.ghost >= 0 && is_solid[1 + p / 2]) {
        const OutlineGhost<T> &ghost = list.ghosts[face.ghost];
        value(p, Fields::above_level, lane) += ghost.surface;
        value(p, Fields::depth, lane) = ghost.depth;
        for (int a = 0; a < dim; ++a)
          value(p, Fields::velocity(a), lane) = ghost.velocity[a];
      } else if (face.ghost < 0) {
        // An oblique wall only holds the water, as a dry bank does.
        value(p, Fields::depth, lane) = 0;
      }
    }
    field(inside_velocity)[lane] =
        value(is_solid[1] ? 2 : 1, Fields::velocity(dim - 1 - axis), lane);
  }

  TARN_NOINLINE void compute(const Constants<N> &k) {
    Stencil s;
    TARN_UNROLL
    for (int p = 0; p < 4; ++p)
      s[p] = {&value(p, 0, 0)};
    const N fitted = bank_share(s, N::load(field(bank_height)), k);
    // The layers stand on level beds.
    auto changes = edge_changes<dim>(s, k);
    for (auto &change : changes)
      change.depth = change.depth + fitted * (change.surface - change.depth);
    auto to = hydrostatic_face<dim>(s, changes, k);

    if constexpr (dim == 2)
      add_piece_of_face(s, {fitted * N::load(field(area(0))), fitted * N::load(field(area(1)))},
                        k.gravity, to);
    max(fitted, N::load(field(has_no_mirror))).store(field(share));
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      to[0][c].store(field(result(0, c)));
      to[1][c].store(field(result(1, c)));
    }
  }

  TARN_INLINE void scatter(const SpecialFaces<T> &list, const SpecialFace &face, int lane,
                           T flux_weight, const Results out) {
    const T part = field(share)[lane];
    if (part == 0)
      return;
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c) {
      const auto slot = out.value(c);
      const auto blend = [&](T old, int side) {
        const T own = field(result(side, c))[lane];
        return part == 1 ? own : old + part * (own - old);
      };
      const T left = blend(*slot.to_left, 0), right = blend(*slot.to_right, 1);
      *slot.to_right = right;
      *slot.to_left = left;
    }
    out.at[Results::high_order_field * pitch] = 0;
    if (face.ghost >= 0) {
      using std::isnan;
      OutlineGhost<T> &ghost = list.ghosts[face.ghost];
      if (!isnan(ghost.imposed_flux))
        impose_flux<dim>(out, ghost.imposed_flux, field(inside_velocity)[lane]);
      ghost.flux_sum += flux_weight * *out.value(mass).to_left;
    }
  }

  Rows<T, Fields::count> points;
  Rows<T, area(2)> lanes;
};
