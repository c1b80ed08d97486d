#include "operator/initial_outside.h"

#include "case/friction_law.h"
#include "operator/initial_point.h"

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

} // namespace tarn
