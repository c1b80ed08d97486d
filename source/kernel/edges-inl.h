// The scratch rows that hold the limited slopes of `muscl`. A point's two faces share them, and
// they are half of a face's work.

/// Stores a change in consecutive fields of a scratch row.
template <int dim, typename N>
TARN_INLINE void store_change(const EdgeChange<dim, N> &change, typename N::Scalar *to) {
  constexpr int pitch = row_pitch<typename N::Scalar>;
  change.depth.store(to);
  change.surface.store(to + pitch);
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    change.velocity[d].store(to + (2 + d) * pitch);
}

template <int dim, typename N>
TARN_INLINE EdgeChange<dim, N> load_change(const typename N::Scalar *from) {
  constexpr int pitch = row_pitch<typename N::Scalar>;
  EdgeChange<dim, N> change = {N::load(from), N::load(from + pitch), {}};
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    change.velocity[d] = N::load(from + (2 + d) * pitch);
  return change;
}

template <typename N, int dim, int axis>
class EdgeRows {
  using T = typename N::Scalar;

public:
  /// Computes the changes for the faces `columns` of row `j`, whose stencil in column 0 is `s`.
  /// Rows come in order.
  template <typename Stencil>
  TARN_INLINE void prepare(const Stencil &s, int j, const Span &columns, const N &dry_depth) {
    if constexpr (axis == 0) {
      sides = {rows[0], rows[0] + 1};
      fill(s[0], s[1], s[2], {columns.first, columns.end + 1}, dry_depth, sides[0]);
    } else {
      sides = {rows[j - 1], rows[j]};
      if (j == 0 || j != last_row + 1 || columns.first < last.first || columns.end > last.end)
        fill(s[0], s[1], s[2], columns, dry_depth, sides[0]);
      fill(s[1], s[2], s[3], columns, dry_depth, sides[1]);
      last_row = j;
      last = columns;
    }
  }

  /// Returns the changes of the faces from column `i` on.
  TARN_INLINE EdgeChanges<dim, N> at(int i) const {
    return {load_change<dim, N>(sides[0] + i), load_change<dim, N>(sides[1] + i)};
  }

  /// Returns the changes of a stencil that is not the row's own. They pass through memory like the
  /// others, so that they round alike.
  template <typename Stencil>
  TARN_INLINE EdgeChanges<dim, N> of_mirrored(const Stencil &s, const N &dry_depth) {
    fill(s[0], s[1], s[2], {0, 1}, dry_depth, mirrored[0]);
    fill(s[1], s[2], s[3], {0, 1}, dry_depth, mirrored[0] + N::lanes);
    return {load_change<dim, N>(mirrored[0]), load_change<dim, N>(mirrored[0] + N::lanes)};
  }

private:
  template <typename Points>
  static TARN_NOINLINE void fill(const Points back, const Points centre, const Points front,
                                 const Span columns, const N dry_depth, T *__restrict row) {
    for (int i = columns.first; i < columns.end; i += N::lanes)
      store_change(edge_change<dim>(Points{back.at + i}, Points{centre.at + i},
                                    Points{front.at + i}, dry_depth),
                   row + i);
  }

  Rows<T, 2 + dim, axis + 1> rows;
  Rows<T, 2 + dim> mirrored;
  std::array<T *, 2> sides{};
  int last_row = 0;
  Span last;
};
