#include "boundaries/characteristics.h"

#include <tarn/boundary.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace tarn {
namespace {

FaceBoundary::State in_frame(const BoundaryFace &face, const Flow &flow, double bed) {
  const double depth = std::max(flow[0] - bed, 0.0);
  const double inverse_depth = depth > face.dry_depth ? 1 / depth : 0;
  return {flow[0], depth, face.inward * flow[1 + face.axis] * inverse_depth,
          flow[2 - face.axis] * inverse_depth};
}

Flow as_flow(const BoundaryFace &face, const FaceBoundary::State &state, double bed) {
  Flow flow;
  flow[0] = std::max(state.surface, bed);
  flow[1 + face.axis] = face.inward * state.depth * state.inflow_velocity;
  flow[2 - face.axis] = state.depth * state.tangential_velocity;
  return flow;
}

/// A quantity continued through the face, at fourth order.
class Continuation {
public:
  /// `sample` gives a point's value and its slope along the axis.
  template <typename Sample>
  Continuation(const BoundaryFace &face, const Sample &sample) : inward(face.inward) {
    for (int n = 0; n < 3; ++n)
      std::tie(values[n], slopes[n]) = sample(face.interior[n]);
    // The cubic that fits three values and slopes best, with the slopes weighted by a third. With
    // more weight on them, or with a parabola, waves grow between two reflecting boundaries.
    const double near = values[1] - values[0], far = values[2] - values[0];
    on_face = values[0] + (-1160 * near + 937 * far +
                           inward * (-2209 * slopes[0] + 504 * slopes[1] - 689 * slopes[2])) /
                              3360;
    curvature = (-120 * near + 249 * far +
                 inward * (-313 * slopes[0] + 168 * slopes[1] - 233 * slopes[2])) /
                140;
  }

  /// Returns the value and slope of a ghost: the reflection of the inside through `given` on the
  /// face.
  std::pair<double, double> ghost(int layer, double given) const {
    const double distance = layer + 0.5;
    return {given + ((given - values[layer]) + curvature * distance * distance),
            slopes[layer] - inward * 2 * curvature * distance};
  }

  /// Returns the value and slope of the inside's mirror image, which is level on the face.
  std::pair<double, double> image(int layer) const { return {values[layer], -slopes[layer]}; }

  void straighten() { curvature = 0; }

  double on_face;

private:
  int inward;
  std::array<double, 3> values{}, slopes{};
  double curvature;
};

/// Returns whether two states differ by less than `share` of the first one's scales.
bool are_close(const BoundaryFace &face, const FlowPoint &a, const Flow &b, double b_bed,
               double share) {
  const double depth = a.value[0] - a.bed;
  const double discharge =
      std::max(depth * std::sqrt(face.gravity * depth), std::abs(a.value[1 + face.axis]));
  return std::abs(b[0] - b_bed - depth) <= share * depth &&
         std::max(std::abs(b[1] - a.value[1]), std::abs(b[2] - a.value[2])) <= share * discharge;
}

/// Returns whether the flow turns faster than waves change it. Nothing damps an eddy at rest, and
/// its continuation would slowly feed it.
bool is_eddy(const BoundaryFace &face) {
  double vorticity = 0, waves = 0;
  for (const FlowPoint &point : face.interior) {
    const auto &[x, y] = point.slope;
    vorticity += std::abs(x[2] - y[1]);
    waves += std::abs(x[1] + y[2]) +
             std::sqrt(face.gravity * (point.value[0] - point.bed)) * std::hypot(x[0], y[0]);
  }
  return vorticity > waves;
}

/// Continues gentle flow and its bed beyond the face. Returns nothing if the flow is not gentle.
std::optional<FaceBoundary::State> fill_smoothly(const FaceBoundary &boundary,
                                                 const BoundaryFace &face, double time,
                                                 FlowPoint *ghosts, int count) {
  const FlowPoint &edge = face.interior[0];
  // Slopes from differences in place of the method's own would make the ghosts feed waves.
  if (!face.has_slopes || face.n_interior < 3 || !(edge.value[0] - edge.bed > 100 * face.dry_depth))
    return std::nullopt;
  for (const int n : {1, 2})
    if (!are_close(face, edge, face.interior[n].value, face.interior[n].bed, 0.15 * n))
      return std::nullopt;

  if (is_eddy(face))
    return std::nullopt;

  const auto component = [&](int c) {
    return Continuation(
        face, [&](const FlowPoint &p) { return std::pair(p.value[c], p.slope[face.axis][c]); });
  };
  std::array flow = {component(0), component(1), component(2)};
  const Continuation bed(
      face, [&](const FlowPoint &p) { return std::pair(p.bed, p.bed_slope[face.axis]); });
  const FaceBoundary::State inside =
      in_frame(face, {flow[0].on_face, flow[1].on_face, flow[2].on_face}, bed.on_face);
  const FaceBoundary::State state = boundary.on_face(face, inside, time);
  const Flow given = as_flow(face, state, bed.on_face);
  if (!are_close(face, edge, given, bed.on_face, 0.1))
    return std::nullopt;

  // Where every wave comes in, a reflected curvature would grow.
  const double froude = state.inflow_velocity / std::sqrt(face.gravity * state.depth);
  if (froude > 1)
    for (Continuation &continuation : flow)
      continuation.straighten();

  // The flow along the face moves with the water. Continued against an inflow it would grow without
  // bound, so it is mirrored there, unless the boundary gives it.
  const int along = 2 - face.axis;
  const bool is_given = state.inflow || state.tangential_velocity != inside.tangential_velocity;
  const double mirrored = is_given && froude > 0 ? 0 : ramp(froude, -0.1, -0.02);

  // All three are judged, so that the answer does not depend on how many a block needs.
  std::array<FlowPoint, 3> result;
  for (int layer = 0; layer < 3; ++layer) {
    FlowPoint &ghost = result[layer] = ghosts[std::min(layer, count - 1)];
    std::tie(ghost.bed, ghost.bed_slope[face.axis]) = bed.ghost(layer, bed.on_face);
    for (int c = 0; c < 3; ++c)
      std::tie(ghost.value[c], ghost.slope[face.axis][c]) = flow[c].ghost(layer, given[c]);
    const auto [image, image_slope] = flow[along].image(layer);
    ghost.value[along] += mirrored * (image - ghost.value[along]);
    ghost.slope[face.axis][along] += mirrored * (image_slope - ghost.slope[face.axis][along]);
    if (!are_close(face, edge, ghost.value, ghost.bed, 0.25 * (1 + layer)))
      return std::nullopt;
  }
  std::copy_n(result.begin(), count, ghosts);
  return state;
}

/// Returns how far both the surface and the bed rise for each cell outwards. It is 0 for still
/// water.
double step_of_stream(const BoundaryFace &face) {
  const FlowPoint &edge = face.interior[0], &next = face.interior[1];
  if (!(std::min(edge.value[0] - edge.bed, next.value[0] - next.bed) > face.dry_depth))
    return 0;
  const double bed_step = edge.bed - next.bed;
  return std::clamp(edge.value[0] - next.value[0], std::min(bed_step, 0.0),
                    std::max(bed_step, 0.0));
}

} // namespace

std::optional<double> FaceBoundary::fill(const BoundaryFace &face, double time, FlowPoint *ghosts,
                                         int count) const {
  if (const auto state = fill_smoothly(*this, face, time, ghosts, count))
    return state->inflow;

  const FlowPoint &edge = face.interior[0];
  const double step = step_of_stream(face);
  const State state = on_face(
      face,
      in_frame(face, {edge.value[0] + step / 2, edge.value[1], edge.value[2]}, edge.bed + step / 2),
      time);
  for (int layer = 0; layer < count; ++layer) {
    FlowPoint &ghost = ghosts[layer];
    ghost.value = as_flow(face, state, edge.bed + step / 2);
    ghost.value[0] += (layer + 0.5) * step;
    ghost.bed += (layer + 1) * step;
    // The slopes along the face stay. Without them, jets through the face would grow.
    ghost.slope[face.axis] = {};
    ghost.slope[face.axis][0] = ghost.bed_slope[face.axis] = -face.inward * step;
  }
  return state.inflow;
}

} // namespace tarn
