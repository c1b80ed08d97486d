// Whole rows of the state, for processes that act between two steps. ProcessGrid explains them.
#pragma once

#include "operator/solution.h"

namespace tarn {

template <typename Number>
void read_water_row(const Solution<Number> &solution, const Location &at, double solid_depth,
                    double *__restrict depth, double *__restrict surface,
                    const std::array<double *, 2> &velocity) {
  const int nx = at.row_length;
  const TerrainFields fields = terrain_fields<Number>(solution.unknowns.dim);
  const Number *state = solution.state.data() + at.offset(solution.unknowns.count(), 0);
  const Number *ground = solution.terrain.row(at, 0);
  for (int i = 0; i < nx; ++i) {
    const auto rise = static_cast<double>(state[i]);
    const double own =
        std::max(static_cast<double>(ground[TerrainFields::level_depth * nx + i]) + rise, 0.0);
    surface[i] = fields.level_of([&](int field) { return ground[field * nx + i]; }) + rise;
    depth[i] = ground[TerrainFields::solid * nx + i] != 0 ? solid_depth : own;
  }
  const double dry_depth = solution.problem.scheme.dry_depth;
  for (int a = 0; a < solution.unknowns.dim; ++a) {
    const Number *discharge = state + StateFields::discharge(a) * nx;
    double *__restrict to = velocity[a];
    for (int i = 0; i < nx; ++i) {
      const double wet = static_cast<double>(discharge[i]) / depth[i];
      to[i] = depth[i] > dry_depth ? wet : 0;
    }
  }
}

/// Returns the points that it has changed.
template <typename Number>
Span push_water_row(Solution<Number> &solution, const Location &at, int axis, double duration,
                    const std::array<const double *, 3> &rates) {
  const StateFields &unknowns = solution.unknowns;
  const int nx = at.row_length;
  Span span = {0, nx};
  while (!span.empty() && rates[0][span.first] == 0)
    ++span.first;
  while (!span.empty() && rates[0][span.end - 1] == 0)
    --span.end;
  Number *state = solution.state.data() + at.offset(unknowns.count(), 0);
  const Number *level_depth = solution.terrain.row(at, TerrainFields::level_depth);
  const auto dry_depth = static_cast<Number>(solution.problem.scheme.dry_depth);
  const double *force = rates[0];
  for (int n = 0; n <= (unknowns.slopes ? unknowns.dim : 0); ++n) {
    Number *__restrict to =
        state + (n == 0 ? StateFields::discharge(axis) : unknowns.slope(n - 1, 1 + axis)) * nx;
    const double *rate = rates[n];
    // A point without a force stays as it is, wherever its block's row begins.
    for (int i = span.first; i < span.end; ++i) {
      const Number pushed = to[i] + static_cast<Number>(duration * rate[i]);
      to[i] = ((force[i] != 0) & (level_depth[i] + state[i] > dry_depth)) ? pushed : to[i];
    }
  }
  return span;
}

} // namespace tarn
