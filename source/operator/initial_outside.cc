#include "operator/initial_outside.h"
#include "case/friction_law.h"
#include "operator/initial_point.h"

#include <algorithm>
#include <cmath>

namespace tarn {

namespace {

/// The change from a wet point to a wet neighbour.
struct Rise {
  double surface = 0, bed = 0;

  /// A wave on a lake may follow the bed by chance, so water at rest must do so closely.
  bool follows_bed(bool is_flowing) const {
    return std::abs(surface - bed) < (is_flowing ? 0.5 : 1e-3) * std::abs(bed);
  }
};

} // namespace

InitialOutside survey_outside(const Problem &problem, const Grid &grid, const Index &point,
                              int side, double surface) {
  const Lattice &lattice = problem.lattice;
  const int axis = side_axis(side), inward = -side_outward(side);
  const auto open_point = [&](int inwards, int along) {
    Index other = point;
    other[axis] += inward * inwards;
    other[1 - axis] += along;
    other = lattice.wrap(other, problem.sides.periodic);
    return grid.find(other) == nullptr ? std::nullopt
                                       : sample_initial_point(problem, lattice.centre(other));
  };
  const auto wet_point = [&](int inwards, int along) {
    const auto found = open_point(inwards, along);
    return found && found->depth > problem.scheme.dry_depth ? found : std::nullopt;
  };
  const auto edge = wet_point(0, 0);
  if (!edge)
    return {{Outside::Kind::land, surface}, side, axis};
  const auto rise_to = [&](int inwards, int along) {
    const auto other = wet_point(inwards, along);
    return other
               ? Rise{other->value[0] - edge->value[0], other->bed.elevation - edge->bed.elevation}
               : Rise();
  };
  const Rise inside = rise_to(1, 0), before = rise_to(0, -1), after = rise_to(0, 1);

  InitialOutside result = {{Outside::Kind::sea, surface, edge->depth,
                            inward * edge->value[1 + axis] / edge->depth,
                            edge->value[2 - axis] / edge->depth},
                           side,
                           axis,
                           std::max(std::abs(before.surface), std::abs(after.surface)),
                           std::abs(inside.surface),
                           std::abs(inside.bed)};
  for (const int along : {-1, 1})
    if (const auto land = open_point(0, along); land && land->depth <= problem.scheme.dry_depth)
      result.step_along = std::max(result.step_along,
                                   edge->value[0] - land->bed.elevation - problem.scheme.dry_depth);
  const bool is_flowing = edge->value[1] != 0 || edge->value[2] != 0;
  const bool is_level_inwards = std::abs(inside.surface) + std::abs(inside.bed) <=
                                1e-3 * std::max(std::abs(before.bed), std::abs(after.bed));
  if (inside.follows_bed(is_flowing) ||
      (is_level_inwards && (before.follows_bed(is_flowing) || after.follows_bed(is_flowing)))) {
    result.outside.kind = Outside::Kind::river;
    result.outside.level -= 0.5 * inside.surface;
  } else if (is_flowing) {
    result.outside.level -= 0.5 * inside.surface;
  }
  return result;
}

bool has_lasting_currents(const Problem &problem) {
  // A tide that another side drives lasts too, but is a wave. Without friction nothing would
  // limit the current between two seas of different levels.
  return problem.has_weather ||
         (FrictionLaw(problem.parameters).is_on() && !problem.sides.may_send_tides());
}

namespace {

double speed_of(const Outside &sea) {
  return std::hypot(sea.inflow_velocity, sea.tangential_velocity);
}

/// The tail of a wave's formula never comes to 0.
bool is_still(const Outside &sea, double gravity) {
  return speed_of(sea) < 1e-5 * std::sqrt(gravity * sea.depth);
}

} // namespace

InitialSea::InitialSea(const std::vector<InitialOutside> &faces, const Problem &problem)
    : problem(problem) {
  std::vector<double> levels;
  const auto raise = [](double &greatest, double value) { greatest = std::max(greatest, value); };
  for (const InitialOutside &face : faces) {
    const Outside &sea = face.outside;
    if (sea.kind != Outside::Kind::sea)
      continue;
    if (is_still(sea, problem.scheme.gravity))
      levels.push_back(sea.level);
    Side &side = sides[face.side];
    side.lowest = std::min(side.lowest, sea.level);
    raise(side.highest, sea.level);
    raise(side.deepest, sea.depth);
    raise(side.step_along, face.step_along);
    raise(side.step_inwards, face.step_inwards);
    raise(side.relative_bed_step, face.bed_step_inwards / sea.depth);
    raise(side.relative_inflow,
          std::abs(sea.inflow_velocity) / std::sqrt(problem.scheme.gravity * sea.depth));
  }
  std::sort(levels.begin(), levels.end());
  if (!levels.empty())
    level = 0.5 * (levels[levels.size() / 2] + levels[(levels.size() - 1) / 2]);
}

bool InitialSea::is_slice(int number) const {
  const Side &side = sides[number];
  if (number == InitialOutside::outline || problem.has_weather ||
      !(side.step_along > 1e-12 * side.deepest))
    return false;
  // Over a slope, a copy of the inside would drive a current through the side.
  const int cells = problem.lattice.cells[side_axis(number)];
  if (side.relative_bed_step * cells > 0.01)
    return false;
  const double range = std::max(side.highest - side.lowest, side.step_along);
  const bool is_plane = side.step_inwards * cells < 0.01 * range &&
                        side.relative_inflow < 0.01 * range / side.deepest;
  const bool has_dam = side.step_along > std::max(0.5 * range, 0.01 * side.deepest);
  return is_plane || has_dam;
}

Outside InitialSea::beyond(const InitialOutside &face) const {
  Outside sea = face.outside;
  if (sea.kind != Outside::Kind::sea)
    return sea;
  if (is_slice(face.side)) {
    sea.kind = Outside::Kind::slice;
    return sea;
  }
  // Weather may hold a surface askew. Otherwise that is a wave, of at most the domain's length.
  if (!level || problem.has_weather)
    return sea;
  const int axis = face.axis;
  const double doubt = std::max(face.step_inwards * problem.lattice.cells[axis],
                                face.step_along * problem.lattice.cells[1 - axis]);
  const Side &side = sides[face.side];
  const double offset = *level - sea.level;
  // A wave's crest is level, and shows only in the steps elsewhere on its side.
  const bool is_wave = std::abs(offset) <=
                       std::max(doubt, std::min(side.step_along * problem.lattice.cells[1 - axis],
                                                side.highest - side.lowest));
  const double change = is_wave ? offset : std::clamp(offset, -doubt, doubt);
  if (!is_still(sea, problem.scheme.gravity)) {
    const double speed_of_wave = std::abs(offset) * std::sqrt(problem.scheme.gravity / sea.depth);
    if (!is_wave || std::abs(speed_of(sea) - speed_of_wave) > 0.3 * speed_of_wave)
      return sea;
  }
  // A greater one is no wave on this sea.
  if (std::abs(change) >= 0.5 * sea.depth)
    return sea;
  return {Outside::Kind::sea, sea.level + change, sea.depth + change};
}

} // namespace tarn
