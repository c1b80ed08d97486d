#include <tarn/boundary.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

FaceBoundary::State in_frame(const BoundaryFace &face, const Flow &flow) {
  const double depth = std::max(flow[0] - face.interior[0].bed, 0.0);
  const double inverse_depth = depth > face.dry_depth ? 1 / depth : 0;
  return {flow[0], depth, face.inward * flow[1 + face.axis] * inverse_depth,
          flow[2 - face.axis] * inverse_depth};
}

Flow as_flow(const BoundaryFace &face, const FaceBoundary::State &state) {
  Flow flow;
  flow[0] = std::max(state.surface, face.interior[0].bed);
  flow[1 + face.axis] = face.inward * state.depth * state.inflow_velocity;
  flow[2 - face.axis] = state.depth * state.tangential_velocity;
  return flow;
}

/// Whether the flow near the face varies little enough to be continued by straight lines.
bool is_gentle(const BoundaryFace &face, const Flow &on_face) {
  const FlowPoint &edge = face.interior[0];
  const double depth = edge.value[0] - edge.bed, tolerance = 0.1 * depth;
  if (!(depth > 100 * face.dry_depth))
    return false;
  const double celerity = std::sqrt(face.gravity * depth);
  for (int layer = 0; layer < 2; ++layer)
    for (int c = 0; c < 3; ++c)
      if (std::abs(face.interior[layer].value[c] - on_face[c]) >
          tolerance * (c == 0 ? 1 : celerity))
        return false;
  return true;
}

} // namespace

void FaceBoundary::fill(const BoundaryFace &face, double time, FlowPoint *ghosts, int count) const {
  const FlowPoint &edge = face.interior[0];
  const auto face_flow = [&](const Flow &inside) {
    return as_flow(face, on_face(face, in_frame(face, inside), time));
  };
  Flow extrapolated;
  for (int c = 0; c < 3; ++c)
    extrapolated[c] = edge.value[c] - 0.5 * (face.interior[1].value[c] - edge.value[c]);

  // Ghosts that merely hold the face's state would move the boundary by half a cell. Smooth flow is
  // therefore reflected through that state, which is of second order.
  const Flow smooth = face_flow(extrapolated);
  if (is_gentle(face, smooth)) {
    for (int layer = 0; layer < count; ++layer) {
      const FlowPoint &inside = face.interior[layer];
      for (int c = 0; c < 3; ++c)
        ghosts[layer].value[c] = smooth[c] + (smooth[c] - inside.value[c]);
      ghosts[layer].slope[face.axis] = inside.slope[face.axis];
    }
    return;
  }
  const Flow held = face_flow(edge.value);
  for (int layer = 0; layer < count; ++layer) {
    ghosts[layer].value = held;
    ghosts[layer].slope = {};
  }
}

} // namespace tarn
