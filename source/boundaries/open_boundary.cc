#include "boundaries/characteristics.h"
#include "boundaries/outside.h"
#include "boundaries/standard_boundaries.h"

#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// Whatever differs from the sea outside is taken for a simple wave on its way out: Flather's
/// condition, with the wave's direction found as by van Dongeren and Svendsen (1997).
class Sea final : public FaceBoundary {
public:
  State on_face(const BoundaryFace &face, const State &inside, double /*time*/) const override {
    const Outside &sea = SideFace::of(face).outside;
    const OutgoingInvariant wave(face, inside);
    if (wave.runs_out_freely(sea.level))
      return inside;
    const double to_level = wave.change_to(sea.level), sea_celerity = wave.celerity + to_level;
    if (sea.inflow_velocity > sea_celerity)
      return {sea.level, inside.depth + (sea.level - inside.surface), sea.inflow_velocity,
              sea.tangential_velocity};

    const double current = sea.inflow_velocity - SideFace::of(face).lasting_outflow_velocity;
    const double cosine = cosine_inside(face, sea);
    const double change =
        (cosine * to_level - 0.5 * (inside.inflow_velocity - current)) / (1 + cosine);
    State state = wave.after(std::max(change, std::min(wave.critical_change(), 0.0)));
    // Onto low ground the sea runs as after a dam break, which is critical at the dam.
    if (state.inflow_velocity > wave.celerity + change) {
      const double critical = std::max((current + 2 * sea_celerity) / 3, 0.0);
      state = wave.after(critical - wave.celerity);
      state.inflow_velocity = critical;
    }
    return state;
  }

private:
  /// The direction is read a little way in. On the face it would feed back on itself, and jitter.
  static double cosine_inside(const BoundaryFace &face, const Outside &sea) {
    const FlowPoint &point = face.interior[1];
    const double depth = point.value[0] - point.bed;
    if (!(depth > face.dry_depth))
      return 1;
    const double speed =
        2 * OutgoingInvariant(face, {point.value[0], depth, 0, 0}).change_to(sea.level);
    return cosine_of_wave(speed, point.value[2 - face.axis] / depth - sea.tangential_velocity);
  }

  /// Returns the cosine of a wave's angle to the normal, given the water's `speed` in it and its
  /// part along the face. Far more along the face than in all is a current and no wave. The outflow
  /// must never fall as the level rises, nor turn steeply, or the face would chatter. So a
  /// polynomial stands for the root, and a wave that runs along the face leaks a little.
  static double cosine_of_wave(double speed, double tangential) {
    constexpr double grazing = 0.2;
    if (grazing * std::abs(tangential) >= std::abs(speed))
      return 1;
    const double sine = std::abs(tangential / speed), square = sine * sine;
    return sine < 1 ? 1 - square * (0.5 + (0.5 - grazing) * square) : grazing * sine;
  }
};

double depth_of(const FlowPoint &point) {
  return point.value[0] - point.bed;
}

/// Returns the fall for each cell below which ground counts as level, as uniform flow would have a
/// Froude number under 0.05. A river that starts on such a slope goes on all the same.
double least_fall(const SideFace &face, double depth) {
  const double sluggish =
      0.0025 * face.spacing * face.friction / (face.manning ? std::cbrt(depth) : 1);
  const double at_start = face.initial_surface[1] - face.initial_surface[0];
  const bool is_river = face.outside.kind == Outside::Kind::river && at_start > 1e-7 * face.spacing;
  return is_river ? std::min(sluggish, 0.5 * at_start) : sluggish;
}

/// Returns the ground's fall for each cell outwards, or nothing if it cannot drain the water.
std::optional<double> fall_outwards(const SideFace &face) {
  const auto &[edge, second, third] = face.interior;
  const double depth = depth_of(edge), near = second.bed - edge.bed;
  // Water that passes along the foot of a bank is not driven by it.
  if (depth_of(second) <= face.dry_depth) {
    const double critical = depth * std::sqrt(face.gravity * depth);
    const double froude =
        depth > face.dry_depth ? std::abs(edge.value[2 - face.axis]) / critical : 0;
    return std::max(near, 0.0) * ramp(froude, 0.03, 0.01);
  }

  const double least = least_fall(face, depth);
  const double far = depth_of(third) > face.dry_depth ? third.bed - second.bed : 0;
  const auto [lesser, greater] = std::minmax(near, far);
  const bool is_beside_a_bank = lesser > least && lesser <= depth / 4 && greater > depth / 4;
  return is_beside_a_bank ? lesser : greater > least ? std::optional(greater) : std::nullopt;
}

/// Returns how far both the bed and the surface rise for each cell outwards, where a river comes
/// from.
double rise_upstream(const SideFace &face) {
  if (face.outside.kind != Outside::Kind::river)
    return 0;
  return std::max(std::min(face.initial_surface[0] - face.initial_surface[1],
                           face.interior[0].bed - face.interior[1].bed),
                  0.0);
}

/// Returns the change of celerity at which water leaves as uniform flow down the `fall` would.
double change_to_normal_flow(const SideFace &face, const OutgoingInvariant &wave, double fall) {
  const double depth = wave.inside.depth, outflow = -wave.inside.inflow_velocity;
  const double along_squared = std::pow(wave.inside.tangential_velocity, 2);
  // Friction balances the slope where the outflow's velocity times the whole speed is this.
  const double drive = face.gravity * fall / face.spacing * depth *
                       (face.manning ? std::cbrt(depth) : 1) / face.friction;
  const double normal =
      drive * std::sqrt(2 / (along_squared + std::hypot(along_squared, 2 * drive)));
  // A flood's front is far faster than that, and must not be thrown back.
  const double share = ramp(outflow / normal, 3, 2) * ramp(outflow / wave.celerity, 1, 0.9);
  return share * (outflow - normal) / (2 + 4.0 / 3 * std::min(normal / wave.celerity, 1.0));
}

/// Returns the water beyond a face where the ground falls, or is level.
Flow leaving_flow(const SideFace &face, const std::optional<double> &fall) {
  const FlowPoint &edge = face.interior[0];
  const int normal = 1 + face.axis, tangential = 2 - face.axis;
  const double depth = depth_of(edge), outflow = -face.inward * edge.value[normal];
  if (!(outflow > 0 && depth > face.dry_depth) || (fall && *fall * face.friction == 0))
    return edge.value;
  const OutgoingInvariant wave(
      face, {edge.value[0], depth, -outflow / depth, edge.value[tangential] / depth});
  const double to_critical = std::min(wave.critical_change(), 0.0);
  // Level ground would hold the water back for good, so it ends at the face, as at a weir. Water
  // that runs along the face stays inside.
  const double change =
      fall ? std::max(change_to_normal_flow(face, wave, *fall), to_critical)
           : to_critical * ramp(outflow / std::hypot(outflow, edge.value[tangential]), 0.3, 0.55);
  const auto state = wave.after(change);
  Flow flow = {state.surface};
  flow[normal] = face.inward * state.depth * state.inflow_velocity;
  flow[tangential] = state.depth * state.tangential_velocity;
  return flow;
}

/// The ground goes on beyond the face, under a sheet of water.
std::optional<double> fill_as_ground(const SideFace &face, FlowPoint *ghosts, int count) {
  const FlowPoint &edge = face.interior[0];
  if (depth_of(edge) <= 0)
    return std::nullopt;
  const std::optional<double> fall = fall_outwards(face);
  const double rise = rise_upstream(face), step = rise > 0 ? rise : -fall.value_or(0);
  Flow flow = rise > 0 ? edge.value : leaving_flow(face, fall);
  if (rise > 0 && depth_of(edge) > face.outside.depth) {
    // The river upstream is as deep as it was, whatever happens here.
    const double share = face.outside.depth / depth_of(edge);
    flow = {edge.bed + face.outside.depth, share * flow[1], share * flow[2]};
  }

  // Water that runs inwards from the edge of dry land has no source outside.
  const bool is_shut =
      face.outside.kind == Outside::Kind::land && face.inward * flow[1 + face.axis] > 0;
  flow[1 + face.axis] *= is_shut ? -1 : 1;
  for (int layer = 0; layer < count; ++layer) {
    FlowPoint &ghost = ghosts[layer];
    ghost.value = flow;
    ghost.bed += (1 + layer) * step;
    ghost.value[0] += (1 + layer) * step;
    ghost.slope[face.axis][0] = ghost.bed_slope[face.axis] = -face.inward * step;
  }
  return is_shut ? std::optional(0.0) : std::nullopt;
}

/// Joins the domain to the Outside of each face.
class OpenBoundary : public Boundary, public PassiveBoundary {
  std::optional<double> fill(const BoundaryFace &face, double time, FlowPoint *ghosts,
                             int count) const final {
    const SideFace &side = SideFace::of(face);
    if (side.outside.kind == Outside::Kind::slice)
      return std::nullopt; // The ghosts come as copies of the edge.
    return side.outside.kind == Outside::Kind::sea ? Sea().fill(face, time, ghosts, count)
                                                   : fill_as_ground(side, ghosts, count);
  }
};

struct AbsorbingBoundary final : OpenBoundary {
  explicit AbsorbingBoundary(const PluginSetup &setup) {
    sponge_width = setup.number("width");
    if (sponge_width <= 0)
      throw InputError("the absorbing layer has no width. Give one in m, of a wavelength or so.");
  }
};

} // namespace

void add_open_boundaries(Plugins &plugins) {
  plugins.add<OpenBoundary>("open", "Lets waves and water leave.");
  plugins.add<AbsorbingBoundary>(
      "absorbing", "Is open, behind a layer that damps waves from any direction.",
      {{"width", "", "That of the layer, which lies inside the domain, in m."}});
}

void LastingCurrent::follow(double rise, double dt, double celerity, double crossing_time,
                            double gravity) {
  if (rise * reference_rise > 0 && std::abs(rise) < 2 * std::abs(reference_rise)) {
    duration += dt;
  } else {
    reference_rise = rise;
    duration = 0;
  }
  // No wave that started in the domain takes this long to pass.
  if (duration > 2 * crossing_time)
    outflow_velocity = std::clamp(outflow_velocity + dt / crossing_time * gravity / celerity * rise,
                                  -2 * celerity, 2 * celerity);
}

} // namespace tarn
