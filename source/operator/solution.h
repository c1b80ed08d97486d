#pragma once

#include "grid/state_vector.h"
#include "operator/terrain.h"

namespace tarn {

class InitialSea;
class StateView;

/// What a level of refinement takes over from the rest of the run.
template <typename Number>
struct Heritage {
  // These two are the base grid's.
  const InitialSea *sea = nullptr;
  const std::vector<char> *outline_reach = nullptr;
  // These two are those of the level that it replaces, if there is one.
  const FieldSet::Predecessor *predecessor = nullptr;
  const Terrain<Number> *terrain = nullptr;
};

/// Everything that a run knows of a rank's points: the water, the terrain and the processes'
/// fields.
template <typename Number>
struct Solution {
  /// Samples the initial state. Collective.
  Solution(const Problem &problem, const Grid &grid, const Heritage<Number> &heritage = {})
      : problem(problem), grid(grid), unknowns(problem.scheme.state_fields()),
        plan(grid, problem.scheme.method->halo_width, problem.scheme.method->has_one_stage_step(),
             problem.sides.periodic),
        fields(grid, heritage.predecessor),
        state(fields.add<StateArray>("state", unknowns.count()).vector),
        terrain(problem, grid, plan, fields, state.data(), heritage.terrain),
        base_sea(heritage.sea), base_outline_reach(heritage.outline_reach) {}

  /// Makes a vector of zeros that is laid out like the state. Collective.
  StateVector<Number> make_vector() const {
    return {grid.communicator(), grid.own_points() * unknowns.count()};
  }

  /// Takes a point in the indices of an own block.
  Location locate(std::size_t block, const Index &point) const {
    const HaloPlan::OwnBlock &layout = plan.blocks[block];
    return layout.shape.location(point[0], point[1]).after(layout.first_point);
  }

  const Problem &problem;
  const Grid &grid;
  const StateFields unknowns;
  const HaloPlan plan;
  FieldSet fields;
  StateVector<Number> &state;
  Terrain<Number> terrain;
  std::deque<ProcessField> process_fields;
  const InitialSea *base_sea;
  const std::vector<char> *base_outline_reach;

  // StateView explains these two.
  std::vector<char> covered;
  const StateView *finer = nullptr;

private:
  /// It has no halo of its own, because a sweep exchanges that of whichever vector it reads.
  struct StateArray final : RegisteredArray {
    StateArray(const Grid &grid, const std::string &name, int n_fields)
        : RegisteredArray(name, n_fields, Saving::always),
          vector(grid.communicator(), grid.own_points() * n_fields) {}

    void persist(Archive &archive) override { archive.points(name, vector.data(), n_fields); }

    StateVector<Number> vector;
  };
};

} // namespace tarn
