// The scratch rows through which the scheme reads a block. Included once for each instruction set,
// inside its namespace.

/// The fields of a scratch row: the state, the terrain, and what is derived from them.
template <int dim, Method method>
struct RowFields {
  static constexpr StateFields state = {dim, has_slopes(method)};
  static constexpr TerrainFields terrain = {dim};

  static constexpr int first_terrain = state.count();
  static constexpr int level = first_terrain + TerrainFields::level;
  static constexpr int level_depth = first_terrain + TerrainFields::level_depth;
  static constexpr int solid = first_terrain + TerrainFields::solid;
  static constexpr int bed_slope(int axis) {
    return first_terrain + TerrainFields::bed_slope(axis);
  }

  static constexpr int depth = first_terrain + terrain.count();
  static constexpr int celerity = depth + 1;
  static constexpr int velocity(int axis) { return celerity + 1 + axis; }
  /// The slope along `axis` of the momentum flux tensor's entry (a, b), which is symmetric.
  static constexpr int momentum_flux_slope(int axis, int a, int b) {
    return velocity(dim) + axis * (2 * dim - 1) + a + b;
  }
  static constexpr int count = momentum_flux_slope(state.slopes ? dim : 0, 0, 0);

  /// Which fields change sign in a mirror across `axis`: those with an odd count of that index.
  static constexpr std::array<bool, count> odd_fields(int axis) {
    std::array<bool, count> odd{};
    odd[StateFields::discharge(axis)] = odd[velocity(axis)] = odd[bed_slope(axis)] = true;
    for (int d = 0; state.slopes && d < dim; ++d) {
      odd[state.slope(d, 0)] = d == axis;
      for (int a = 0; a < dim; ++a) {
        odd[state.slope(d, 1 + a)] = (d == axis) != (a == axis);
        for (int b = 0; b < dim; ++b)
          odd[momentum_flux_slope(d, a, b)] = odd[state.slope(d, 1 + a)] != (b == axis);
      }
    }
    return odd;
  }
};

/// Scratch rows have a fixed pitch, so that a field's address is a constant offset.
template <typename T>
constexpr int row_margin = std::max<int>(64 / sizeof(T), max_halo_width);
template <typename T>
constexpr int row_pitch = max_block_width + 1 + 2 * row_margin<T>;

/// Zeroed, aligned storage for `n_rows` rows of `n_fields` fields, with margins for halo points.
template <typename T, int n_fields, int n_rows = 1>
class Rows {
public:
  /// Column 0 of row `j`. The rows are a ring.
  T *operator[](int j) { return &values[(j + n_rows) % n_rows * row_size + row_margin<T>]; }

private:
  static constexpr int row_size = n_fields * row_pitch<T>;
  alignas(64) std::array<T, std::size_t{n_rows} * row_size> values{};
};

/// The component of the state that is component `c` in the frame of `axis`.
constexpr int from_frame(int axis, int c) {
  return c == mass ? 0 : 1 + (axis ^ (c - 1));
}

/// Some neighbouring points of a scratch row, one in each lane, in the frame of `axis`.
template <typename N, typename Fields, int axis>
struct Point {
  using T = typename N::Scalar;
  const T *at;

  TARN_INLINE N field(int f) const { return N::load(at + f * row_pitch<T>); }
  TARN_INLINE N rise() const { return field(StateFields::rise); }
  TARN_INLINE N level() const { return field(Fields::level); }
  TARN_INLINE N level_depth() const { return field(Fields::level_depth); }
  TARN_INLINE N depth() const { return field(Fields::depth); }
  TARN_INLINE N celerity() const { return field(Fields::celerity); }
  TARN_INLINE N discharge(int d) const { return field(StateFields::discharge(axis ^ d)); }
  TARN_INLINE N velocity(int d) const { return field(Fields::velocity(axis ^ d)); }
  TARN_INLINE N bed_slope(int d) const { return field(Fields::bed_slope(axis ^ d)); }
  TARN_INLINE N slope(int d, int c) const {
    return field(Fields::state.slope(axis ^ d, from_frame(axis, c)));
  }
  TARN_INLINE N momentum_flux_slope(int d, int momentum) const {
    return field(Fields::momentum_flux_slope(axis ^ d, axis, axis ^ momentum));
  }
  TARN_INLINE typename N::Mask is_solid() const { return field(Fields::solid) > N(0); }
};

template <typename N>
TARN_INLINE void copy_values(const typename N::Scalar *from, int count, typename N::Scalar *to) {
  for (int i = 0; i < count; i += N::lanes)
    N::load(from + i, count - i).store(to + i, count - i);
}

/// Copies one field of row `j`, which may be a halo row, with its halo points.
template <typename N, int halo, typename T>
TARN_INLINE void copy_row(const BlockShape &shape, int j, const T *own, const T *halo_values,
                          int n_fields, int field, T *to) {
  if (j < 0 || j >= shape.ny)
    return copy_values<N>(halo_values + shape.halo_location(0, j).offset(n_fields, field), shape.nx,
                          to);
  copy_values<N>(own + shape.location(0, j).offset(n_fields, field), shape.nx, to);
  const T *sides = halo_values + shape.halo_location(-halo, j).offset(n_fields, field);
  TARN_UNROLL
  for (int k = 0; k < halo; ++k) {
    to[k - halo] = sides[k];
    to[shape.nx + k] = sides[halo + k];
  }
}

/// Copies the state and the terrain of row `j` into a scratch row.
template <typename N, int dim, Method method, typename T>
TARN_NOINLINE void gather_row(const BlockView<T> &block, int j, bool with_bed_slopes, T *row) {
  using Fields = RowFields<dim, method>;
  constexpr int halo = halo_width(method), pitch = row_pitch<T>;
  const BlockShape shape = block.shape;
  for (int f = 0; f < Fields::state.count(); ++f)
    copy_row<N, halo>(shape, j, block.state, block.state_halo, Fields::state.count(), f,
                      row + f * pitch);
  const int end = with_bed_slopes ? Fields::terrain.count() : TerrainFields::bed_slope(0);
  for (int f = 0; f < end; ++f)
    if (f != TerrainFields::solid || block.has_solids)
      copy_row<N, halo>(shape, j, block.terrain, block.terrain_halo, Fields::terrain.count(), f,
                        row + (Fields::first_terrain + f) * pitch);
}

template <typename N>
TARN_INLINE Constants<N> constants_of(const KernelSettings &settings) {
  return {N(settings.gravity), N(settings.dry_depth), N(settings.epsilon)};
}
