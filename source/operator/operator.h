#pragma once

#include "grid/state_vector.h"
#include "operator/bed_motion.h"
#include "operator/ghosts.h"
#include "operator/rivers.h"
#include "operator/sources.h"
#include "operator/special_faces.h"

namespace tarn {

/// What all ranks know of a state, from one reduction.
struct Measures : Extremes {
  std::vector<double> river_edges;
  int request = 0;
};

/// The semi-discrete shallow water equations dU/dt = F(t, U) on a grid. All calls are collective.
///
/// Points at rest are skipped, so a vector that it writes to must be zero from the start, and be
/// written by nothing else, unless `expect_any_vector` was called.
template <typename Number>
class Operator {
public:
  /// Fills `initial_state`, which comes from `make_vector`.
  Operator(const Problem &problem, const Grid &grid, StateVector<Number> &initial_state);

  static StateVector<Number> make_vector(const Problem &problem, const Grid &grid);

  /// Not collective.
  void expect_any_vector();

  /// rate = F(time, state).
  void evaluate(double time, const Number *state, Number *rate);

  /// Forgets the volumes and any fault. `state` is that at `from`, and `start` its measures.
  void begin_step(double from, double to, const Number *state, const Measures &start);

  /// F(time, state) fused with a Runge-Kutta update, whose pointers are those of whole vectors.
  /// The mass fluxes count with `flux_weight` towards `inflow`. The classic methods split the flux
  /// with `global_speed`.
  void stage(double time, const Number *state, const std::array<double, 2> &global_speed,
             const Update<Number> &update, double flux_weight);

  /// Limits and measures a state; see Finish.
  Measures finish(double time, const Number *state, const Finish<Number> &finish);

  /// Ends a good step `dt`, whose result `finish` has seen last. Not collective.
  void end_step(double dt);

  /// Those of all open faces, as they are stored.
  std::vector<double> lasting_currents() const;
  void set_lasting_currents(const std::vector<double> &numbers);

  /// The faces of a block's points that water can cross the boundary through. Not collective.
  std::vector<HaloPlan::Exit> openings(std::size_t block) const {
    return blocks[block].ghosts.own_openings();
  }

  /// Whether the greatest step between neighbours is one that their slopes do not explain.
  bool has_jump(double time, const Number *state);

  /// The step at a CFL number of 1.
  double unit_step(const Extremes &extremes) const;

  /// Adds the volume that entered this rank's part since `begin_step`, over the area of a cell. Not
  /// collective.
  void add_inflow(ExactSum &depth) const;

  struct Fault {
    Position place;
    std::string what;
    std::exception_ptr cause = {}; // if foreign code threw it on this rank
  };

  /// The first boundary or source since then that threw, or that gave a value that is not finite,
  /// which the state would hide on dry land.
  std::optional<Fault> fault() const;

  /// Makes a block sum its mass fluxes. Not collective.
  void record_faces(std::size_t block);
  void record_all_faces();

  /// This rank's, over the stages since `begin_step` in which `counts_faces` was set.
  FaceCounts face_counts() const;
  bool counts_faces = false;

  /// It travels with the next reduction, which returns the greatest of the ranks'.
  int request = 0;

  /// Those of a block times time, since `begin_step`, by BlockShape::face.
  const std::vector<Number> &flux_sums(std::size_t block) const { return blocks[block].flux_sums; }

  /// Begins a step from `time` - `dt` in which the sources have the rates of its middle.
  void tally_sources(double time, const Number *state, double dt);

  void set_host_rates(int component, const std::vector<double> &values);

  /// See BedMotion::move.
  void move_bed(double time, const std::vector<double> &displacement, Number *state);
  void set_terrain(const std::vector<Number> &values, const std::vector<double> &bed);

  /// What the user should know of the boundaries and the sources, so far. Not collective.
  std::vector<std::string> warnings() const;

  /// The terrain and the sources. Loading throws an InputError if the problem has another bed.
  void persist(Archive &archive);

  /// The points of a block's row that may differ from how they started. Not collective.
  Span changed_points(std::size_t block, int j) const;

  Sources<Number> &sources() { return source_terms; }
  const Sources<Number> &sources() const { return source_terms; }
  const Terrain<Number> &terrain() const { return ground; }
  const HaloPlan &plan() const { return halo_plan; }
  const StateFields &fields() const { return state_fields; }
  std::string instruction_set() const { return kernels[0]->instruction_set(); }

private:
  struct BlockWork {
    std::size_t number;
    const HaloPlan::OwnBlock &layout;
    SpecialFaceList<Number> special_faces;
    Ghosts<Number> ghosts;
    Activity activity;
    bool has_solids = false, has_own_solids = false;
    bool halo_is_zero = true;
    std::vector<Number> flux_sums = {}; // empty unless they are recorded
    FaceCounts face_counts = {};
    Extremes extremes = {}; // of the last pass
    std::optional<Fault> fault = {};
  };

  /// Calls `work` on some thread for each block once its halo is whole, while the others' halos
  /// travel. Boundaries are called on this thread alone.
  template <typename Work>
  void for_each_block(double time, const Number *state, const Work &work);

  /// A plugin that throws on one rank must not leave the others waiting.
  template <typename Work>
  void guarded(BlockWork *block, const Work &work);
  void blame(BlockWork &block, const std::exception_ptr &failure) const;

  BlockView<Number> view_of(BlockWork &block, const Number *state);
  void settle_sea();
  void terrain_has_changed();
  void require_same_bed(Archive &archive);
  void copy_halos(const Number *state);
  int workers_for(std::size_t points) const;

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
  std::vector<std::unique_ptr<Kernel<Number>>> kernels; // one for each thread
  Sources<Number> source_terms;
  Rivers rivers;
  std::optional<BedMotion<Number>> bed_motion;
  bool bed_has_moved = false, follows_currents;
  std::vector<std::string> blocked; // warnings of conditions that lie on solid cells
  Extremes latest;                  // of the last state that was measured
};

} // namespace tarn
