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
