// What every step ends with at a point: rest for dry land, and the extremes of each lane.

/// How often a speed of 1 crosses a cell of some row in a second.
template <typename N>
struct Crossings {
  TARN_INLINE Crossings(const KernelSettings &settings, double shrink)
      : stretch(1 / shrink), along{N(1 / (settings.spacing[0] * shrink)),
                                   N(1 / settings.spacing[1])},
        both(settings.crossings_per_speed(shrink)) {}

  N stretch; // see Extremes::speed
  std::array<N, 2> along;
  N both;
};

template <typename N, int dim>
class LaneExtremes {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;

public:
  TARN_INLINE LaneExtremes()
      : speed{}, crossing_rate(0), shallowest(-std::numeric_limits<T>::infinity()), negative(0),
        not_finite(0) {}

  /// Clips a depth that round-off has made negative. Anything more is reported, and left for
  /// whoever looks for it. Returns zero where the state is finite.
  template <typename State>
  TARN_INLINE N check_depth(State &state, const Mask &fluid, const N &depth, const N &level_depth,
                            const Constants<N> &k) {
    N zero_if_finite(0);
    TARN_UNROLL
    for (const N &value : state)
      zero_if_finite = multiply_add(value, N(0), zero_if_finite);
    const N round_off =
        N(16 * std::numeric_limits<T>::epsilon()) * (abs(level_depth) + 100 * k.dry_depth);
    const Mask too_low = fluid & (depth < -round_off);
    state[StateFields::rise] =
        select((depth < N(0)) & ~too_low, -level_depth, state[StateFields::rise]);
    negative = select(too_low, N(1), negative);
    return zero_if_finite;
  }

  /// `flow` holds the absolute velocities.
  TARN_INLINE void add_speeds(const Mask &wet, const std::array<N, dim> &flow, const N &celerity,
                              const Crossings<N> &crossings) {
    speed[0] = max(speed[0], select(wet, (flow[0] + celerity) * crossings.stretch, N(0)));
    N rate = flow[0] * crossings.along[0];
    if constexpr (dim == 2) {
      speed[1] = max(speed[1], select(wet, flow[1] + celerity, N(0)));
      rate = multiply_add(flow[1], crossings.along[1], rate);
    }
    crossing_rate =
        max(crossing_rate, select(wet, multiply_add(celerity, crossings.both, rate), N(0)));
  }

  /// Leaves `kept` of the momentum where it is wet, and none elsewhere.
  template <std::size_t n_fields>
  TARN_INLINE void settle(std::array<N, n_fields> &state, const Mask &fluid, const Mask &wet,
                          const N &depth, const N &kept, N zero_if_finite) {
    shallowest = select(fluid, max(shallowest, min(-depth, N(0))), shallowest);
    N size = abs(state[StateFields::rise]);
    TARN_UNROLL
    for (std::size_t f = 1; f < n_fields; ++f) {
      const bool is_momentum = f % (dim + 1) != 0;
      state[f] = select(wet, is_momentum ? state[f] * kept : state[f], N(0));
      size = size + abs(state[f]);
    }
    zero_if_finite = multiply_add(size, N(0), zero_if_finite);

    // Far below round-off, a wave's precursors would wake still water hundreds of cells ahead.
    if (const Mask faint = size < square(N(std::numeric_limits<T>::epsilon())) * depth;
        any(faint)) {
      TARN_UNROLL
      for (N &value : state)
        value = select(faint, N(0), value);
    }
    const Mask broken = fluid & ~(zero_if_finite == N(0));
    not_finite = select(broken, N(1), not_finite);
    state[StateFields::rise] = select(broken, zero_if_finite, state[StateFields::rise]);
  }

  TARN_INLINE void widen(Extremes &extremes) const {
    extremes.widen({{greatest_lane(speed[0]), dim == 2 ? greatest_lane(speed[dim - 1]) : 0},
                    -greatest_lane(shallowest),
                    any(negative > N(0)),
                    any(not_finite > N(0)),
                    greatest_lane(crossing_rate)});
  }

private:
  std::array<N, dim> speed;
  N crossing_rate;
  N shallowest;           // the greatest of -depth
  N negative, not_finite; // 1 or 0
};
