// The scratch rows through which the scheme reads a block.

/// The fields of a scratch row: the state, the terrain, and what is derived from them.
template <typename T, int dim, const SchemeTraits &method>
struct RowFields {
  static constexpr StateFields state = {dim, method.has_slopes()};
  static constexpr TerrainFields terrain = terrain_fields<T>(dim);

  static constexpr int first_terrain = state.count();
  static constexpr int level = first_terrain + TerrainFields::level;
  static constexpr int level_depth = first_terrain + TerrainFields::level_depth;
  static constexpr int solid = first_terrain + TerrainFields::solid;
  static constexpr int bed_slope(int axis) {
    return first_terrain + TerrainFields::bed_slope(axis);
  }

  /// The surface above `level`. It takes the place of the level's remainder, if there is one.
  static constexpr int above_level =
      terrain.splits_level ? first_terrain + terrain.level_remainder() : StateFields::rise;

  static constexpr int depth = first_terrain + terrain.count();
  static constexpr int celerity = depth + 1;
  static constexpr int velocity(int axis) { return celerity + 1 + axis; }
  /// Returns the slope along `axis` of the momentum flux tensor's entry (a, b), which is symmetric.
  static constexpr int momentum_flux_slope(int axis, int a, int b) {
    return velocity(dim) + axis * (2 * dim - 1) + a + b;
  }
  static constexpr int count = momentum_flux_slope(state.slopes ? dim : 0, 0, 0);

  /// A mirror across `axis` negates the fields that have that index an odd number of times.
  static constexpr std::array<float, count> signs_in_mirror(int axis) {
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
    std::array<float, count> signs{};
    for (int f = 0; f < count; ++f)
      signs[f] = odd[f] ? -1 : 1;
    return signs;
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
  /// Returns column 0 of row `j`. The rows are a ring.
  T *operator[](int j) {
    return &values[static_cast<unsigned>(j + 2 * n_rows) % n_rows * row_size + row_margin<T>];
  }

private:
  static constexpr int row_size = n_fields * row_pitch<T>;
  alignas(64) std::array<T, std::size_t{n_rows} * row_size> values{};
};

/// Returns the component of the state that is component `c` in the frame of `axis`.
constexpr int from_frame(int axis, int c) {
  return c == mass ? 0 : 1 + (axis ^ (c - 1));
}

/// Some neighbouring points of a scratch row, one in each lane, in the frame of `axis`.
template <typename N, typename Fields, int axis>
struct Point {
  using T = typename N::Scalar;
  const T *at;

  TARN_INLINE N field(int f) const { return N::load(at + f * row_pitch<T>); }
  TARN_INLINE N rise() const { return field(Fields::above_level); }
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
  /// Returns the slope of the tensor's entry (y, y) less (x, x), in which the pressure cancels.
  TARN_INLINE N normal_stress_difference_slope(int d) const {
    return field(Fields::momentum_flux_slope(axis ^ d, 1, 1)) -
           field(Fields::momentum_flux_slope(axis ^ d, 0, 0));
  }
  TARN_INLINE typename N::Mask is_solid() const { return field(Fields::solid) > N(0); }
};

/// Consecutive points of a block or of its halo.
template <typename T>
struct Stretch {
  const T *state, *terrain;
  int field_pitch, count;
  int column; // of the first in a scratch row
};

/// Returns the active points of row `j` and of some rows to each side.
template <typename T>
TARN_INLINE Span active_around(const BlockView<T> &block, int j, int reach_south, int reach_north) {
  Span span;
  for (int row = std::max(j - reach_south, 0); row <= std::min(j + reach_north, block.shape.ny - 1);
       ++row)
    span = span.with(block.active[row]);
  return span;
}

/// Returns the same, widened so that their faces along x fill whole vectors.
template <typename N, typename T>
TARN_INLINE Span active_near(const BlockView<T> &block, int j, int reach_south, int reach_north) {
  const Span span = active_around(block, j, reach_south, reach_north);
  if (span.empty())
    return {};
  return {span.first / N::lanes * N::lanes,
          std::min(span.end / N::lanes * N::lanes + N::lanes - 1, block.shape.nx)};
}

/// Widens `nonzero` by the vector of points at `i`, unless their values are all zero.
template <typename N, std::size_t size>
TARN_INLINE void note_nonzero(const std::array<N, size> &values, int i, int count, Span &nonzero) {
  if (nonzero.contains(i))
    return;
  auto is_zero = values[0] == N(0);
  TARN_UNROLL
  for (std::size_t f = 1; f < size; ++f)
    is_zero = is_zero & (values[f] == N(0));
  if (any(N::first(count) & ~is_zero))
    nonzero = nonzero.with({i, i + N::lanes});
}

/// Calls `pass.load(stretch, row)` for the `columns` of row `j` and the halo's width beside them,
/// from west to east, so that each call may write a whole vector past its end.
template <typename N, typename Fields, typename T, typename Pass>
TARN_INLINE void gather_row(const BlockView<T> &block, int j, const Span &columns, T *row,
                            Pass &pass) {
  if (columns.empty())
    return;
  const BlockShape &shape = block.shape;
  const bool own_row = shape.contains(0, j);
  const int margin = own_row ? shape.halo_x : 0;
  const int first = columns.first - margin, end = columns.end + margin;
  const int start = std::max(first, 0) / N::lanes * N::lanes;
  const int stop = std::min((end + N::lanes - 1) / N::lanes * N::lanes, shape.nx);
  const std::array<int, 4> ends = {std::min(first, start), start, stop, std::max(end, stop)};
  for (int part = 0; part < 3; ++part) {
    const int i = ends[part];
    if (ends[part + 1] <= i)
      continue;
    const bool own = own_row && part == 1;
    const Location at = own ? shape.location(i, j) : shape.halo_location(i, j);
    pass.load({(own ? block.state : block.state_halo) + at.offset(Fields::state.count(), 0),
               (own ? block.terrain : block.terrain_halo) + at.offset(Fields::terrain.count(), 0),
               at.row_length, ends[part + 1] - i, i},
              row);
  }
}

/// Returns pointer + step, hidden from the compiler, which would keep a pointer for each field.
template <typename T>
TARN_INLINE T *stepped(T *pointer, std::ptrdiff_t step) {
  pointer += step;
  asm("" : "+r"(pointer));
  return pointer;
}

/// Loads `n` fields of a vector of points, from a row in which they are `pitch` apart.
template <typename N, int n>
TARN_INLINE std::array<N, n> load_strided(const typename N::Scalar *from, std::ptrdiff_t pitch,
                                          int count) {
  std::array<N, n> values;
  TARN_UNROLL
  for (int f = 0; f < n; ++f, from = stepped(from, pitch))
    values[f] = N::load(from, count);
  return values;
}

template <typename N, std::size_t n>
TARN_INLINE void store_strided(const std::array<N, n> &values, typename N::Scalar *to,
                               std::ptrdiff_t pitch, int count) {
  TARN_UNROLL
  for (std::size_t f = 0; f < n; ++f, to = stepped(to, pitch))
    values[f].store(to, count);
}

/// Loads a vector of a stretch's points, in the order of a scratch row's fields.
template <typename N, typename Fields>
TARN_INLINE auto load_fields(const Stretch<typename N::Scalar> &from, int i) {
  std::array<N, Fields::depth> values;
  const auto state =
      load_strided<N, Fields::first_terrain>(from.state + i, from.field_pitch, from.count - i);
  const auto terrain =
      load_strided<N, Fields::terrain.count()>(from.terrain + i, from.field_pitch, from.count - i);
  TARN_UNROLL
  for (int f = 0; f < Fields::depth; ++f)
    values[f] = f < Fields::first_terrain ? state[f] : terrain[f - Fields::first_terrain];
  if constexpr (Fields::terrain.splits_level)
    values[Fields::above_level] = values[Fields::above_level] + values[StateFields::rise];
  return values;
}

/// Asks for memory ahead of its use, a little at a time, so that the wait hides behind arithmetic.
/// A row has arrived after `steps` calls of `step` for each vector of points.
template <typename N, typename Fields, int steps>
class Prefetcher {
  using T = typename N::Scalar;

public:
  /// Asks for the state and the terrain of row `j`, if most of that is `active`.
  TARN_INLINE Prefetcher(const BlockView<T> &block, int j, const Span &active)
      : is_on(2 * active.size() >= block.shape.nx) {
    const Location at = block.shape.location(0, std::min(j, block.shape.ny - 1));
    terrain = block.terrain + at.offset(Fields::terrain.count(), 0);
    add(block.state + at.offset(Fields::state.count(), 0));
  }

  /// Asks for a row of another vector like the state too.
  TARN_INLINE void add(const T *row) {
    if (std::find(states.begin(), states.begin() + n_states, row) == states.begin() + n_states)
      states[n_states++] = row;
  }

  TARN_INLINE void step() {
    if (!is_on)
      return;
    fetch<Fields::terrain.count()>(terrain);
    for (int s = 0; s < n_states; ++s)
      fetch<Fields::state.count()>(states[s]);
    ++done;
  }

private:
  template <int n_fields>
  TARN_INLINE void fetch(const T *row) const {
    constexpr int bytes = n_fields * N::lanes * sizeof(T) / steps, line = 64;
    TARN_UNROLL
    for (int offset = 0; offset < bytes; offset += line)
      __builtin_prefetch(reinterpret_cast<const char *>(row) + done * bytes + offset, 0, 2);
  }

  bool is_on;
  const T *terrain;
  std::array<const T *, 3 + Update<T>::max_terms> states;
  int n_states = 0;
  std::ptrdiff_t done = 0;
};

template <typename N>
TARN_INLINE Constants<N> constants_of(const KernelSettings &settings) {
  return {N(settings.gravity), N(settings.dry_depth), N(settings.epsilon),
          settings.has_ocean_cells()};
}
