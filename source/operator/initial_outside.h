#pragma once

#include "boundaries/outside.h"
#include "operator/problem.h"

namespace tarn {

/// What the start says of the water beyond a face.
struct InitialOutside {
  static constexpr int outline = 4; // in place of a side

  Outside outside;
  int side = 0, axis = 0;
  /// The sizes of the surface's and the bed's changes to the next cells. A dam counts as one.
  double step_along = 0, step_inwards = 0, bed_step_inwards = 0;
};

/// Surveys the face on `side` of `point`, where the state's own surface is `surface`.
InitialOutside survey_outside(const Problem &problem, const Grid &grid, const Index &point,
                              int side, double surface);

/// Returns whether the sea outside takes up lasting currents; see LastingCurrent.
bool has_lasting_currents(const Problem &problem);

/// What all open faces together say of the sea outside. A single face cannot tell a wave that lies
/// across it from the sea's own level and current.
class InitialSea {
public:
  /// `faces` are those of all ranks, in any order.
  InitialSea(const std::vector<InitialOutside> &faces, const Problem &problem);

  /// Returns what lies beyond `face` once its wave is taken away.
  Outside beyond(const InitialOutside &face) const;

private:
  /// Extremes over the sea faces of one side.
  struct Side {
    double lowest = INFINITY, highest = -INFINITY, deepest = 0;
    double step_along = 0, step_inwards = 0, relative_bed_step = 0, relative_inflow = 0;
  };

  bool is_slice(int number) const;

  const Problem &problem;
  std::array<Side, InitialOutside::outline + 1> sides;
  std::optional<double> level; // the median of the still faces
};

} // namespace tarn
