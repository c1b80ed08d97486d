// The second-order face for shorelines and thin films: the hydrostatic reconstruction of Chen and
// Noelle (2017) with MUSCL slopes and the flux of Harten, Lax and van Leer (1983).

/// The monotonised central slope of van Leer (1977) may be this many times the lesser step.
template <typename N>
TARN_INLINE N steepness() {
  return ratio<N>(9, 5);
}

/// Returns minmod(theta a, (a + b) / 2, theta b) / theta. The steepness theta is cheaper to apply
/// later.
template <typename N>
TARN_INLINE N reduced_slope(const N &left_step, const N &right_step) {
  const N central = (0.5 / steepness<N>()) * (left_step + right_step);
  const N highest = max(min(left_step, right_step), N(0));
  const N lowest = min(max(left_step, right_step), N(0));
  return max(min(central, highest), lowest);
}

/// Returns the value nearest to `x` between 0 and `bound`.
template <typename N>
TARN_INLINE N minmod(const N &x, const N &bound) {
  return max(min(x, bound), min(max(x, bound), N(0)));
}

/// What changes from a point to the edge of its cell.
template <int dim, typename N>
struct EdgeChange {
  N depth, surface;
  std::array<N, dim> velocity;
};

/// Returns the change towards `front`, with the slopes of Audusse et al. (2004).
template <int dim, typename N, typename Point>
TARN_INLINE EdgeChange<dim, N> edge_change(const Point &back, const Point &centre,
                                           const Point &front, const N &dry_depth) {
  const N h = centre.depth();
  // A cell on the shore keeps its slopes of depth and surface, but dry land has no velocity.
  const N reach = select(h > dry_depth, 0.5 * steepness<N>(), N(0));
  const N offshore_reach = select(min(back.depth(), front.depth()) > dry_depth, reach, N(0));
  EdgeChange<dim, N> change;
  const std::array<N, 2> depth = {h - back.depth(), front.depth() - h},
                         surface = {surface_step(back, centre), surface_step(centre, front)};
  // The two slopes imply one of the bed. Unless that follows the bed, and takes at most half of the
  // step to a neighbour, it builds dams that the terrain does not have. Deep water has some slack.
  const N bed = 0.5 * minmod(surface[0] - depth[0], surface[1] - depth[1]), slack = 0.05 * h;
  const N most = max(bed, N(0)) + slack, least = min(bed, N(0)) - slack;
  const N free_depth = reach * reduced_slope(depth[0], depth[1]),
          free_surface = reach * reduced_slope(surface[0], surface[1]);
  change.surface =
      max(min(free_surface, max(free_depth + most, N(0))), min(free_depth + least, N(0)));
  change.depth =
      max(min(free_depth, max(change.surface - least, N(0))), min(change.surface - most, N(0)));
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

/// The water of one side that stands above a face's bed.
template <typename N>
struct SillState {
  N depth, velocity;
};

/// Water that runs up a step keeps Bernoulli's head h + u^2 / 2g, and speeds up at most to critical
/// flow. Without this a weir would pass what a dam break does, which is half as much. `approach` is
/// the water before the step, `crest_velocity` that on it, and both count towards the crest.
template <typename N>
TARN_INLINE SillState<N> climb(const SillState<N> &approach, const N &crest_velocity,
                               const N &height, const Constants<N> &k) {
  const N h = approach.depth, u = max(approach.velocity, N(0)), g = k.gravity;
  // The share fades for a low step, and for slow flow, whose waves must keep all their damping.
  const N share = min(8 * height * square(crest_velocity) / (g * square(h + k.dry_depth)), N(1));
  const N critical = sqrt(ratio<N>(1, 3) * (2 * g * h + square(u)));
  const N gain = share * max(min(crest_velocity, critical) - u, N(0));
  return {max(h - gain * (u + 0.5 * gain) * (1 / g), N(0)), approach.velocity + gain};
}

/// Returns the HLL flux and the bed's source for the two middle points of the stencil `s`.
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

  const N bed_step = step - (right.depth - left.depth);
  const auto rises = bed_step > N(0);
  const N uphill = select(rises, N(1), N(-1));
  const N low_velocity = uphill * select(rises, left.velocity[along], right.velocity[along]),
          high_velocity = uphill * select(rises, right.velocity[along], left.velocity[along]);
  const N low_depth = select(rises, h_left, h_right);
  const SillState<N> low = climb<N>({low_depth, low_velocity}, high_velocity, abs(bed_step), k);
  const N gain = uphill * (low.velocity - low_velocity);
  const std::array<N, 2> gains = {select(rises, gain, N(0)), select(rises, N(0), gain)};
  const SillState<N> l = {select(rises, low.depth, h_left), left.velocity[along] + gains[0]},
                     r = {select(rises, h_right, low.depth), right.velocity[along] + gains[1]};

  const N c_left = sqrt(g * l.depth), c_right = sqrt(g * r.depth);
  const N slowest = min(min(l.velocity - c_left, r.velocity - c_right), N(0));
  const N fastest = max(max(l.velocity + c_left, r.velocity + c_right), N(0));
  const N inverse_span = select(fastest > slowest, 1 / (fastest - slowest), N(0));
  const N from_left = l.depth * (l.velocity - slowest) * (fastest * inverse_span);
  const N from_right = r.depth * (fastest - r.velocity) * (slowest * inverse_span);
  N deepening = r.depth - l.depth, plain_flux = from_left + from_right;
  if constexpr (std::is_same_v<typename N::Scalar, float>) {
    // A float resolves an ocean's depth only to half a millimetre, but the step keeps its digits.
    const auto is_whole = (h_left == left_head) & (h_right == right_head);
    deepening = select(is_whole, multiply_add(uphill, low_depth - low.depth, step), deepening);
    plain_flux = (fastest * inverse_span) * (l.depth * l.velocity + slowest * deepening) -
                 (slowest * inverse_span) * (r.depth * r.velocity);
  }
  const N pressure_step = 0.5 * g * deepening * (r.depth + l.depth) * inverse_span;

  // A film that runs down a step goes on below it. The flux above takes the ground there for dry,
  // and would draw a slow film off at half its celerity. This takes that part back.
  const N hidden = max(ratio<N>(99, 100) * min(left.depth, right.depth) - low_depth, N(0));
  const N descent = max(-high_velocity, N(0));
  const N excess = hidden * inverse_span *
                   select(rises, fastest * (-slowest - descent), -slowest * (fastest - descent));
  const N returned = uphill * minmod(max(excess, N(0)), max(-uphill * plain_flux, N(0)));
  const N flux = plain_flux + returned;
  const N advection =
      from_left * l.velocity + from_right * r.velocity - returned * uphill * descent;

  std::array<Vector<dim, N>, 2> to;
  to[0][mass] = to[1][mass] = flux;
  // The last terms: the surface's slope inside the cell, and the fall of a film over a step.
  to[0][normal] = advection - flux * gains[0] - slowest * pressure_step +
                  0.5 * g *
                      ((left.depth + s[1].depth()) * left.surface_offset +
                       (left.depth + h_left) * (h_left - left_head));
  to[1][normal] = advection - flux * gains[1] - fastest * pressure_step +
                  0.5 * g *
                      ((right.depth + s[2].depth()) * right.surface_offset +
                       (right.depth + h_right) * (h_right - right_head));
  if constexpr (dim == 2)
    to[0][tangential] = to[1][tangential] =
        flux * select(flux > N(0), left.velocity[across], right.velocity[across]);
  return to;
}

/// Computes the face of `muscl`.
template <int dim, typename N, typename Stencil, typename Output>
TARN_INLINE void muscl_face(const Stencil &s, const EdgeChanges<dim, N> &changes,
                            const Constants<N> &k, const Output &out) {
  const auto to = hydrostatic_face<dim>(s, changes, k);
  TARN_UNROLL
  for (int c = 0; c <= dim; ++c)
    out.value(c).set(to[0][c], to[1][c]);
}
