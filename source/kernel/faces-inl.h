// The scratch rows that hold the faces' results.

/// Some neighbouring faces of a row, one in each lane: what they send to the left, what to the
/// right, and whether they are of high order.
template <typename N, int dim, const SchemeTraits &method, int axis>
struct Faces {
  using T = typename N::Scalar;
  static constexpr StateFields state = {dim, method.has_slopes()};
  static constexpr int high_order_field = 2 * state.count(), n_fields = high_order_field + 1;

  /// One field's results. Without a source term both sides get the same, and it is stored once.
  struct Slot {
    T *to_left, *to_right;

    TARN_INLINE N left() const { return N::load(to_left); }
    TARN_INLINE N right() const { return N::load(to_right); }
    TARN_INLINE void set(const N &new_left, const N &new_right) const {
      new_left.store(to_left);
      if (to_right != to_left)
        new_right.store(to_right);
    }
    TARN_INLINE void add(const N &more_left, const N &more_right) const {
      set(left() + more_left, right() + more_right);
    }
  };

  T *at;

  /// Takes a field of the state.
  TARN_INLINE Slot field(int f) const {
    // A face beside an oblique bank also pushes across its axis.
    const bool has_source =
        method.is_classic || f % (dim + 1) == StateFields::discharge(axis) || (f > 0 && f <= dim);
    return {at + f * row_pitch<T>, at + (has_source ? state.count() + f : f) * row_pitch<T>};
  }
  TARN_INLINE Slot value(int c) const { return field(from_frame(axis, c)); }
  TARN_INLINE Slot slope(int d, int c) const {
    return field(state.slope(axis ^ d, from_frame(axis, c)));
  }

  /// Sends nothing, as between dry points.
  TARN_INLINE void close() const {
    TARN_UNROLL
    for (int c = 0; c <= dim; ++c)
      value(c).set(N(0), N(0));
    if constexpr (method.has_slopes())
      set_high_order(N(0));
  }

  TARN_INLINE N high_order() const { return N::load(at + high_order_field * row_pitch<T>); }
  TARN_INLINE void set_high_order(const N &flag) const {
    flag.store(at + high_order_field * row_pitch<T>);
  }
};

/// The faces round some neighbouring points of a row.
template <typename N, int dim, const SchemeTraits &method>
struct FacesAround {
  using T = typename N::Scalar;

  TARN_INLINE FacesAround(T *x_faces, T *south_faces, T *north_faces)
      : west{x_faces}, east{x_faces + 1}, south{south_faces}, north{north_faces} {}

  /// Returns `sum` and what they send to field `f` of the points, times each axis' `weight`.
  TARN_INLINE N add_inflow(int f, const std::array<N, 2> &weight, N sum) const {
    sum = multiply_add(west.field(f).right() - east.field(f).left(), weight[0], sum);
    if constexpr (dim == 2)
      sum = multiply_add(south.field(f).right() - north.field(f).left(), weight[1], sum);
    return sum;
  }

  TARN_INLINE typename N::Mask are_of_high_order() const {
    N all = west.high_order() * east.high_order();
    if constexpr (dim == 2)
      all = all * south.high_order() * north.high_order();
    return all > N(0);
  }

  Faces<N, dim, method, 0> west, east;
  Faces<N, dim, method, 1> south, north;
};
