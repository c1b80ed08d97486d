#include "operator/initial_outside.h"

#include <algorithm>
#include <cmath>

namespace tarn {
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
