// The second-order face for shorelines and thin films: the hydrostatic reconstruction of Chen and
// Noelle (2017) with MUSCL slopes and an HLL flux. See scheme.h for the conventions.

/// The monotonised central slope may be this many times the lesser step.
template <typename N>
TARN_INLINE N steepness() {
  return ratio<N>(9, 5);
}

/// That slope over the steepness, a factor which is cheaper to apply afterwards.
template <typename N>
TARN_INLINE N reduced_slope(const N &left_step, const N &right_step) {
  const N central = (0.5 / steepness<N>()) * (left_step + right_step);
  const N highest = max(min(left_step, right_step), N(0));
  const N lowest = min(max(left_step, right_step), N(0));
  return max(min(central, highest), lowest);
}

/// What changes from a point to the edge of its cell.
template <int dim, typename N>
struct EdgeChange {
  N depth, surface;
  std::array<N, dim> velocity;
};

/// Towards `front`. The change towards `back` is its negative.
template <int dim, typename N, typename Point>
TARN_INLINE EdgeChange<dim, N> edge_change(const Point &back, const Point &centre,
                                           const Point &front, const N &dry_depth) {
  const N h = centre.depth();
  // A cell on the shore keeps its slopes of depth and surface, but dry land has no velocity.
  const N reach = select(h > dry_depth, 0.5 * steepness<N>(), N(0));
  const N offshore_reach = select(min(back.depth(), front.depth()) > dry_depth, reach, N(0));
  EdgeChange<dim, N> change;
  change.depth = reach * reduced_slope(h - back.depth(), front.depth() - h);
  change.surface = reach * reduced_slope(surface_step(back, centre), surface_step(centre, front));
  TARN_UNROLL
  for (int d = 0; d < dim; ++d) {
    const N u = centre.velocity(d);
    change.velocity[d] =
        offshore_reach * reduced_slope(u - back.velocity(d), front.velocity(d) - u);
  }
  return change;
}

/// The changes of a face's two points, both along the axis.
template <int dim, typename N>
using EdgeChanges = std::array<EdgeChange<dim, N>, 2>;

template <int dim, typename N, typename Stencil>
TARN_INLINE EdgeChanges<dim, N> edge_changes(const Stencil &s, const Constants<N> &k) {
  return {edge_change<dim>(s[0], s[1], s[2], k.dry_depth),
          edge_change<dim>(s[1], s[2], s[3], k.dry_depth)};
}

template <int dim, typename N>
struct EdgeState {
  N depth;
  N surface_offset; // from the point's own surface
  std::array<N, dim> velocity;
};

template <bool forwards, int dim, typename N, typename Point>
TARN_INLINE EdgeState<dim, N> extrapolate(const Point &point, const EdgeChange<dim, N> &change) {
  EdgeState<dim, N> edge;
  edge.depth = forwards ? point.depth() + change.depth : point.depth() - change.depth;
  edge.surface_offset = forwards ? change.surface : -change.surface;
  TARN_UNROLL
  for (int d = 0; d < dim; ++d)
    edge.velocity[d] =
        forwards ? point.velocity(d) + change.velocity[d] : point.velocity(d) - change.velocity[d];
  return edge;
}

/// The contributions to the two middle points of the stencil `s`.
template <int dim, typename N, typename Stencil>
TARN_INLINE std::array<Vector<dim, N>, 2>
hydrostatic_face(const Stencil &s, const EdgeChanges<dim, N> &changes, const Constants<N> &k) {
  const N g = k.gravity;
  const auto left = extrapolate<true>(s[1], changes[0]);
  const auto right = extrapolate<false>(s[2], changes[1]);

  // How far each surface lies above the face's bed: the higher bed, but no higher than a surface.
  const N step = surface_step(s[1], s[2]) + (right.surface_offset - left.surface_offset);
  const N left_head = max(min(left.depth, right.depth - step), max(-step, N(0)));
  const N right_head = max(min(right.depth, left.depth + step), max(step, N(0)));
  const N h_left = min(left_head, left.depth), h_right = min(right_head, right.depth);

  const N u_left = left.velocity[along], u_right = right.velocity[along];
  const N c_left = sqrt(g * h_left), c_right = sqrt(g * h_right);
  const N slowest = min(min(u_left - c_left, u_right - c_right), N(0));
  const N fastest = max(max(u_left + c_left, u_right + c_right), N(0));
  const N inverse_span = select(fastest > slowest, 1 / (fastest - slowest), N(0));
  const N from_left = h_left * (u_left - slowest) * (fastest * inverse_span);
  const N from_right = h_right * (fastest - u_right) * (slowest * inverse_span);
  const N advection = from_left * u_left + from_right * u_right;
  const N pressure_step = 0.5 * g * (h_right - h_left) * (h_right + h_left) * inverse_span;

  std::array<Vector<dim, N>, 2> to;
  to[0][mass] = to[1][mass] = from_left + from_right;
  // The last terms: the surface's slope inside the cell, and the fall of a film over a step.
  to[0][normal] = advection - slowest * pressure_step +
                  0.5 * g *
                      ((left.depth + s[1].depth()) * left.surface_offset +
                       (left.depth + h_left) * (h_left - left_head));
  to[1][normal] = advection - fastest * pressure_step +
                  0.5 * g *
                      ((right.depth + s[2].depth()) * right.surface_offset +
                       (right.depth + h_right) * (h_right - right_head));
  if constexpr (dim == 2)
    to[0][tangential] = to[1][tangential] =
        to[0][mass] * select(to[0][mass] > N(0), left.velocity[across], right.velocity[across]);
  return to;
}

/// Returns whether both sides of all `wanted` lanes are dry, and then sends nothing.
template <int dim, typename N, typename Point, typename Mask, typename Output>
TARN_INLINE bool close_if_dry(const Point &left, const Point &right, const Mask &wanted,
                              const Output &out) {
  if (any(wanted & (max(left.depth(), right.depth()) > N(0))))
    return false;
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    out.value(c).set(N(0), N(0));
  return true;
}

/// The face of `muscl`.
template <int dim, typename N, typename Stencil, typename Mask, typename Output>
TARN_INLINE void muscl_face(const Stencil &s, const EdgeChanges<dim, N> &changes,
                            const Mask &wanted, const Constants<N> &k, const Output &out) {
  if (close_if_dry<dim, N>(s[1], s[2], wanted, out))
    return;
  const auto to = hydrostatic_face<dim>(s, changes, k);
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    out.value(c).set(to[0][c], to[1][c]);
}
