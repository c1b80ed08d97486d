#pragma once

#include "operator/transport.h"
#include "time/runaway.h"
#include "time/solver.h"
#include "time/stepper.h"

namespace tarn {

/// Chooses the steps, checks them, and keeps the last good state.
template <typename Number>
class RungeKuttaSolver : public Solver {
public:
  /// Samples the initial state of a base grid. Collective.
  RungeKuttaSolver(const Problem &problem, const Grid &grid);

  void step(double limit) override;
  double stable_step() const override { return now.cfl * unit_step(measures); }
  void persist(Archive &archive) override;
  std::vector<std::string> warnings() const override;

  const Problem &problem_of_level() const override { return problem; }
  const StateView &view() const override { return equations.view; }
  FieldSet &fields() override { return solution.fields; }
  FluxMeter &fluxes() override { return equations.blocks; }
  HostForcing &host_forcing() override { return equations.processes.host; }

protected:
  /// Leaves the measures and the choice of the integrator to the caller.
  RungeKuttaSolver(const Problem &problem, const Grid &grid, const Heritage<Number> &heritage);

  bool is_shallow(const Extremes &of_state) const {
    return of_state.min_depth <= 100 * problem.scheme.dry_depth;
  }
  bool choose_integrator(bool for_rough_flow);

  /// Throws a RunError that says what went wrong with `culprit`, when and where.
  [[noreturn]] void fail(const std::string &what, const Number *culprit, double time) const;

  /// Measures a state that has changed from outside.
  void remeasure();

  const Problem &problem;
  Solution<Number> solution;
  Operator<Number> equations;
  std::optional<Transport<Number>> transport;
  Measures measures;
  bool rough = false, has_inner_openings = false;
  bool is_level = false; // The processes then move water only when the finer levels have caught up.
  /// A step may be this much longer than the stable one, if it then arrives at its limit.
  double stretch = 1 + 1e-9;

private:
  /// A step whose result is in the stepper.
  struct Attempt {
    double end;
    Measures after;
  };

  Attempt find_good_step(double limit);
  double unit_step(const Extremes &of_state) const;

  std::optional<Stepper<Number>> stepper;
  std::optional<RunawayWatch> runaway;
  bool adds_squares = false;
};

} // namespace tarn
