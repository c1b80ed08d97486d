#pragma once

#include "time/runge_kutta_solver.h"

namespace tarn {

/// One own point of a level. Those east of it in its row are at `east` steps.
template <typename Number>
struct Cell {
  double level(int east = 0) const {
    return terrain_fields<Number>(unknowns.dim).level_of([&](int field) {
      return ground[field * pitch + east];
    });
  }
  double level_depth(int east = 0) const {
    return ground[TerrainFields::level_depth * pitch + east];
  }
  bool is_solid(int east = 0) const { return ground[TerrainFields::solid * pitch + east] != 0; }
  double rise(int east = 0) const { return values[east]; }
  double depth(int east = 0) const { return level_depth(east) + rise(east); }
  Number &operator[](int field) const { return values[field * pitch]; }

  Cell beside(int east) const { return {values + east, ground + east, pitch, unknowns}; }

  /// Gives it this rise, or else leaves it just dry. Water that has lost most of its depth keeps
  /// its velocity, within a factor of 2.
  void set_rise(double wanted, double dry_depth) const {
    const double before = depth();
    values[0] = std::max(static_cast<Number>(wanted), -ground[TerrainFields::level_depth * pitch]);
    const double after = depth(), kept = after > dry_depth ? 2 * after / before : 0;
    for (int f = 1; kept >= 0 && kept < 1 && f < unknowns.count(); ++f)
      values[f * pitch] *= static_cast<Number>(kept);
  }

  Number *values;
  const Number *ground;
  int pitch;
  StateFields unknowns;
};

/// One level of a hierarchy: a solver like any other, which shows its parts to those that join it
/// to its neighbours.
template <typename Number>
class Level final : public RungeKuttaSolver<Number> {
  using Base = RungeKuttaSolver<Number>;

public:
  /// Makes the base level. Collective.
  Level(const Problem &problem, const Grid &grid) : Base(problem, grid) { this->is_level = true; }

  /// Makes a finer one, which cannot step before `start`. Collective.
  Level(const Problem &problem, const Grid &grid, const Heritage<Number> &heritage,
        const Level &coarser)
      : Base(problem, grid, heritage) {
    this->is_level = true;
    this->has_inner_openings = coarser.has_inner_openings;
    // Its waves speed up a little within a coarser step, which should not cost a step more.
    this->stretch = longest_stretch * (1 + 1e-9);
  }

  static constexpr double longest_stretch = 1.03;

  /// Takes up the time of `model`, which is the level that it replaces or else the coarser one.
  /// Collective.
  void start(const Level &model) {
    this->now = model.now;
    // A new partition must not change a step.
    const bool is_same = model.grid().level() == grid().level() &&
                         model.grid().joined_patches() == grid().joined_patches();
    this->remeasure();
    if (is_same)
      measures = model.measures;
    this->choose_integrator(model.rough || (!is_same && this->is_shallow(measures)));
  }

  const Grid &grid() const { return solution.grid; }
  double dry_depth() const { return problem.scheme.dry_depth; }
  bool is_covered(const Location &at) const {
    return !solution.covered.empty() && solution.covered[at.offset(1, 0)] != 0;
  }

  Cell<Number> cell(const Location &at) const {
    return {solution.state.data() + at.offset(solution.unknowns.count(), 0),
            solution.terrain.row(at, 0), at.row_length, solution.unknowns};
  }
  Cell<Number> cell(std::size_t block, const Index &point) const {
    return cell(solution.locate(block, point));
  }

  /// Must follow any change to that point from outside, as sweeps skip what they take for zero.
  void note_change(std::size_t block, const Index &point) {
    equations.blocks.all[block].activity.note_change(point[1], {point[0], point[0] + 1});
  }

  using Base::equations;
  using Base::measures;
  using Base::problem;
  using Base::solution;
  using Base::transport;
};

} // namespace tarn
