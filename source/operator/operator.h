#pragma once

#include "grid/state_vector.h"
#include "operator/bed_motion.h"
#include "operator/ghosts.h"
#include "operator/sources.h"

namespace tarn {

/// The semi-discrete shallow water equations dU/dt = F(t, U) on a grid. All calls are collective.
template <typename Number>
class Operator {
public:
  /// Fills `initial_state`, which comes from `make_vector`.
  Operator(const Problem &problem, const Grid &grid, StateVector<Number> &initial_state);

  static StateVector<Number> make_vector(const Problem &problem, const Grid &grid);

  /// rate = F(time, state).
  void evaluate(double time, const Number *state, Number *rate);

  /// F(time, state) fused with a Runge-Kutta update, whose pointers are those of whole vectors.
  /// The mass fluxes count with `flux_weight` towards `inflow`. The classic methods split the flux
  /// with `global_speed`.
  void stage(double time, const Number *state, const std::array<double, 2> &global_speed,
             const Update<Number> &update, double flux_weight);

  /// Limits and measures a state; see Finish. The extremes are those of all ranks.
  Extremes finish(double time, const Number *state, const Finish<Number> &finish);

  /// Whether the greatest step between neighbours is one that their slopes do not explain.
  bool has_jump(double time, const Number *state);

  /// The step at a CFL number of 1.
  double unit_step(const Extremes &extremes) const;

  /// Forgets the inflow and any fault. Not collective.
  void begin_step();

  /// The volume that entered this rank's part since then. Not collective.
  double inflow() const;

  struct Fault {
    Position place;
    std::string what;
  };

  /// The first boundary or source since then that threw, or that gave a value that is not finite,
  /// which the state would hide on dry land.
  std::optional<Fault> fault() const;

  /// Makes every block sum its mass fluxes, and not only those on an open boundary.
  void record_all_faces();

  /// Adds the volume through each side of each point since `begin_step`, unless `volumes` is empty.
  void add_face_volumes(std::vector<double> &volumes) const;

  /// Begins a step in which the sources' rates at `time` hold for `dt`.
  void tally_sources(double time, const Number *state, double dt);

  /// See BedMotion::move.
  void move_bed(double time, const std::vector<double> &displacement, Number *state);
  void set_terrain(const std::vector<Number> &values, const std::vector<double> &bed);

  Sources<Number> &sources() { return source_terms; }
  const Sources<Number> &sources() const { return source_terms; }

  const Terrain<Number> &terrain() const { return ground; }
  const HaloPlan &plan() const { return halo_plan; }
  const StateFields &fields() const { return state_fields; }
  std::string instruction_set() const { return kernel->instruction_set(); }

private:
  struct BlockWork {
    const HaloPlan::OwnBlock &layout;
    Ghosts<Number> ghosts;
    bool has_solids = false;
    std::vector<Number> flux_sums; // empty unless they are needed
  };

  /// Calls `work` for each block once its halo is whole, while the others' halos travel.
  template <typename Work>
  void for_each_block(double time, const Number *state, Extremes &extremes, const Work &work);

  /// A plugin that throws on one rank must not leave the others waiting.
  template <typename Work>
  void guarded(const BlockWork &block, const Work &work);

  void renew_terrain_halo();

  template <typename Pointer>
  Pointer part_of(Pointer vector, const BlockWork &block) const {
    return vector == nullptr ? nullptr : vector + block.layout.first_point * state_fields.count();
  }

  const Problem &problem;
  const Grid &grid;
  StateFields state_fields;
  HaloPlan halo_plan;
  Terrain<Number> ground;
  Halo<Number> halo;
  std::vector<BlockWork> blocks;
  std::unique_ptr<Kernel<Number>> kernel;
  Sources<Number> source_terms;
  std::optional<BedMotion<Number>> bed_motion;
  std::optional<Fault> own_fault;
};

} // namespace tarn
