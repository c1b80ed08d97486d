#pragma once

#include "operator/process_list.h"
#include "operator/rivers.h"
#include "operator/vector_view.h"

namespace tarn {

/// What all ranks know of a state, from one reduction.
struct Measures : Extremes {
  std::vector<double> river_edges;
  int request = 0;
};

struct StepTimes {
  double start, middle, end;
};

/// The semi-discrete shallow water equations dU/dt = F(t, U) on a grid. All calls are collective.
///
/// Points at rest are skipped. So a vector that it writes to must be zero from the start, and be
/// written by nothing else, unless Activity::assume_nonzero has been called for every block.
template <typename Number>
class Operator {
public:
  explicit Operator(Solution<Number> &solution);

  /// Forgets the last step's volumes and faults, and tells the processes and the rivers. `state` is
  /// that at the start, and `start` holds its measures.
  void begin_step(const StepTimes &times, const Number *state, const Measures &start);

  /// Computes F(time, state), fused with a Runge-Kutta update whose pointers are those of whole
  /// vectors. The mass fluxes and the sources count with `flux_weight` towards the step's volumes.
  /// The classic methods split the flux with `global_speed`. An update without a result only counts
  /// the sources.
  void stage(double time, const Number *state, const std::array<double, 2> &global_speed,
             const Update<Number> &update, double flux_weight);

  /// Takes a whole step of Hancock's method, and measures its result.
  Measures step_once(const StepTimes &times, const Number *state, Number *result);

  /// Limits and measures a state; see Finish.
  Measures finish(double time, const Number *state, const Finish<Number> &finish);

  /// Tells the open sides and the processes of a good step, whose result `finish` has seen last.
  void end_step(double time, double dt);

  /// Sets `rate` to F(time, state), for any two vectors.
  void evaluate(double time, const Number *state, Number *rate);

  /// Saves or loads the solution, and all that the processes and the boundaries remember.
  void persist(Archive &archive);

  ProcessList<Number> processes;
  Blocks<Number> blocks;
  const VectorView<Number> view; // of the solution's own state
  Rivers rivers;
  /// Other levels hear here of a stage and of its `input`, and last of the step's result.
  std::function<void(int stage, double step_start, double dt, const Number *input)> before_stage;
  bool counts_faces = false; // for FluxMeter::high_order_share
  int request = 0; // It travels with the next reduction, which returns the greatest of the ranks'.

private:
  std::optional<double> begin_stage(double time, bool takes_even_supply);
  template <typename Pass>
  void with_sources(BlockWork<Number> &block, BlockView<Number> input, double time,
                    double flux_weight, const Pass &pass);
  FluxTally<Number> tally_of(BlockWork<Number> &block, double weight) const;
  Measures reduce(const Number *state, Extremes own);

  Solution<Number> &solution;
  bool follows_currents;
  double step_start = 0;
  Extremes latest; // of the last state that was measured
};

} // namespace tarn
