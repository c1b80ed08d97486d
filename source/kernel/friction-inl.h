// Friction on a row of points.
//
// A stage takes friction explicitly while that is stable, which keeps the integrator's order, and
// the rest implicitly at the stage's new depth. Both vanish together with the other rates, so the
// balance of a steady flow does not depend on the step.

template <typename N, int dim, const SchemeTraits &method>
class Friction {
  using T = typename N::Scalar;
  using Mask = typename N::Mask;
  using Fields = RowFields<T, dim, method>;
  using Discharge = std::array<N, dim>;
  using Input = Point<N, Fields, 0>;

public:
  explicit Friction(const KernelSettings &settings)
      : k(constants_of<N>(settings)), manning(settings.manning),
        spacing(dim == 1 ? settings.spacing[0]
                         : std::min(settings.spacing[0], settings.spacing[1])) {}

  /// What a row needs in one stage.
  struct Row {
    const T *roughness, *level_depth;
    int nx;
    bool varies;
    T weight, step;
  };

  static TARN_INLINE Row row_of(const BlockView<T> &block, int j, const Update<T> &update) {
    const Location at = block.shape.location(0, j);
    return {block.friction + at.offset(block.friction_fields, 0),
            block.terrain + at.offset(Fields::terrain.count(), TerrainFields::level_depth),
            block.shape.nx,
            block.friction_fields > 1,
            update.rate_weight,
            update.step};
  }

  /// Adds friction to the stage's `result` for the points from `i` on. `p` is the stage's input,
  /// and `smooth` says where the slopes evolve.
  TARN_INLINE void add_to_stage(const Row &row, int i, int count, const Input p, const Mask smooth,
                                std::array<N, Fields::state.count()> &result) const {
    const N coefficient = N::load(row.roughness + i, count), weight(row.weight);
    const N depth = max(p.depth(), k.dry_depth);
    const Drag<N> drag = drag_of(coefficient, depth, manning);

    Discharge q, next;
    TARN_UNROLL
    for (int a = 0; a < dim; ++a) {
      q[a] = p.discharge(a);
      next[a] = result[StateFields::discharge(a)];
    }
    const N magnitude = sqrt(squared_norm(q));

    // A film that starts from rest is stiff too, so the discharge after the stage counts.
    const N greatest_squared = max(square(magnitude), squared_norm(next));
    const N damping = 2 * N(row.step) * drag.value;
    const Mask stiff = square(damping) * greatest_squared > square(explicit_stiffness<N>());
    N share(1);
    if (row.step == 0)
      share = share_of_bare_rate(drag.value * magnitude, depth);
    else if (any(stiff))
      share = select(stiff, explicit_share(damping * sqrt(greatest_squared)), share);

    TARN_UNROLL
    for (int a = 0; a < dim; ++a)
      next[a] = next[a] - (weight * share * drag.value * magnitude) * q[a];
    if (any(stiff)) {
      const N next_depth =
          max(N::load(row.level_depth + i, count) + result[StateFields::rise], k.dry_depth);
      const N resistance = weight * (1 - share) * drag_of(coefficient, next_depth, manning).value;
      const N factor = implicit_factor(resistance, sqrt(squared_norm(next)));
      TARN_UNROLL
      for (int a = 0; a < dim; ++a)
        next[a] = select(stiff, factor * next[a], next[a]);
    }
    TARN_UNROLL
    for (int a = 0; a < dim; ++a)
      result[StateFields::discharge(a)] = next[a];

    if constexpr (method.has_slopes()) {
      if (!any(smooth))
        return;
      const N force = weight * drag.value * (row.step == 0 ? share : N(1));
      const N inverse_magnitude = select(magnitude > N(0), 1 / magnitude, N(0));
      N kept(1);
      if (any(stiff))
        kept = 1 / (1 + 2 * force * (1 - share) * magnitude);
      TARN_UNROLL
      for (int d = 0; d < dim; ++d) {
        N drag_slope = drag.sensitivity * (p.slope(d, mass) - p.bed_slope(d));
        if (row.varies)
          drag_slope =
              drag_slope + N::load(row.roughness + i + FrictionFields::slope(d) * row.nx, count);
        Discharge q_slope;
        TARN_UNROLL
        for (int a = 0; a < dim; ++a)
          q_slope[a] = p.slope(d, 1 + a);
        const Discharge loss = friction_slope(q, magnitude, inverse_magnitude, q_slope, drag_slope);
        TARN_UNROLL
        for (int a = 0; a < dim; ++a) {
          N &slope = result[Fields::state.slope(d, 1 + a)];
          const N after = slope - force * loss[a];
          const N damped = select(stiff, q_slope[a] + kept * (after - q_slope[a]), after);
          slope = select(smooth, damped, slope);
        }
      }
    }
  }

  /// Returns the share of the discharge that is left after `dt` of the friction that bare rates
  /// leave out.
  TARN_NOINLINE N remainder(const BlockView<T> &block, int i, int j, int count, const N depth,
                            const N magnitude, double dt) const {
    const T *roughness =
        block.friction + block.shape.location(i, j).offset(block.friction_fields, 0);
    const N drag = drag_of(N::load(roughness, count), depth, manning).value;
    return implicit_factor(N(dt) * (1 - share_of_bare_rate(drag * magnitude, depth)) * drag,
                           magnitude);
  }

private:
  /// The step is unknown, but no longer than the time in which a wave crosses the cell.
  TARN_INLINE N share_of_bare_rate(const N &rate, const N &depth) const {
    return explicit_share(N(2 * spacing) * rate / sqrt(k.gravity * depth));
  }

  Constants<N> k;
  bool manning;
  double spacing;
};
