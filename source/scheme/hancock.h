// What the one-stage step of Hancock (van Leer 1984) adds to the hydrostatic face: the half step
// inside a cell, and the limit on what a cell may give. See "One stage a step" in doc/method.md.

/// A point's water, in the frame of an axis. It reads like a point of a stencil.
template <int dim, typename N>
struct CellWater {
  N own_level, own_rise, own_depth;
  std::array<N, dim> own_velocity;

  TARN_INLINE N level() const { return own_level; }
  TARN_INLINE N rise() const { return own_rise; }
  TARN_INLINE N depth() const { return own_depth; }
  TARN_INLINE N velocity(int d) const { return own_velocity[d]; }
};

template <int dim, typename N, typename Point>
TARN_INLINE CellWater<dim, N> water_at(const Point &p) {
  CellWater<dim, N> water = {p.level(), p.rise(), p.depth(), {}};
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    water.own_velocity[d] = p.velocity(d);
  return water;
}

/// Returns the image in a wall across the axis.
template <int dim, typename N>
TARN_INLINE CellWater<dim, N> mirrored(CellWater<dim, N> water) {
  water.own_velocity[along] = -water.own_velocity[along];
  return water;
}

template <int dim, typename N, typename Mask>
TARN_INLINE CellWater<dim, N> choose(const Mask &mask, const CellWater<dim, N> &yes,
                                     const CellWater<dim, N> &no) {
  CellWater<dim, N> water = {select(mask, yes.level(), no.level()),
                             select(mask, yes.rise(), no.rise()),
                             select(mask, yes.depth(), no.depth()),
                             {}};
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    water.own_velocity[d] = select(mask, yes.velocity(d), no.velocity(d));
  return water;
}

/// What half a step changes, by the primitive equations. The velocity is in the grid's frame.
template <int dim, typename N>
struct HalfStep {
  N depth;
  std::array<N, dim> velocity;
};

/// `changes` has one entry for each axis, in its frame, and `courant` is the step over the spacing.
/// It adds to `step`, which holds what the sphere gives.
template <int dim, typename N>
TARN_INLINE HalfStep<dim, N> half_step(const N &depth, const std::array<N, dim> &velocity,
                                       const std::array<EdgeChange<dim, N>, dim> &changes,
                                       const std::array<N, dim> &courant, const N &gravity,
                                       HalfStep<dim, N> step) {
  N deepest_dip(0);
  TARN_UNROLL
  for (int a = 0; a < dim; ++a) {
    const EdgeChange<dim, N> &change = changes[a];
    const N moved = courant[a] * velocity[a];
    step.depth = step.depth - moved * change.depth - (courant[a] * depth) * change.velocity[along];
    step.velocity[a] = step.velocity[a] - (courant[a] * gravity) * change.surface;
    TARN_UNROLL
    for (int d = 0; d < dim; ++d)
      step.velocity[a ^ d] = step.velocity[a ^ d] - moved * change.velocity[d];
    deepest_dip = max(deepest_dip, abs(change.depth));
  }
  // No edge of the cell may fall dry.
  step.depth = max(step.depth, deepest_dip - depth);
  return step;
}

/// Returns the share of the half step, and of friction, that is taken explicitly. Where friction is
/// stiff the velocity is that of its balance with the other forces, and half a step leaves it so.
/// `stiffness` is the share of the velocity that friction takes in half a step.
template <typename N>
TARN_INLINE N unstiff_share(const N &stiffness) {
  return max(1 - 4 * stiffness, N(0));
}

/// The share of its water that a cell may give in one step. The rest covers round-off.
template <typename N>
TARN_INLINE N drainable_share() {
  return N(0.999);
}

/// Returns the greatest flux out through a face: what the cell's own discharge carries there, and
/// an even part of the `spare` depth that this leaves. So the faces of a cell cannot empty it
/// together, and none of them needs to know what the others take.
template <typename N>
TARN_INLINE N greatest_outflow(const N &outward_discharge, const N &spare, const N &per_depth) {
  return multiply_add(spare, per_depth, max(outward_discharge, N(0)));
}

/// Holds a face's mass flux within its bounds. The water that stays keeps its momentum.
template <int dim, typename N>
TARN_INLINE void limit_flux(const N &least, const N &greatest,
                            const std::array<std::array<N, dim>, 2> &velocity,
                            std::array<Vector<dim, N>, 2> &to) {
  const N flux = max(min(to[0][mass], greatest), least), kept = to[0][mass] - flux;
  const auto is_left = kept > N(0);
  to[0][mass] = to[1][mass] = flux;
  TARN_UNROLL
  for (int d = 0; d < dim; ++d) {
    const N carried = kept * select(is_left, velocity[0][d], velocity[1][d]);
    to[0][normal + d] = to[0][normal + d] - carried;
    to[1][normal + d] = to[1][normal + d] - carried;
  }
}
