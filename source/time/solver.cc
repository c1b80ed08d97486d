#include "time/solver.h"

#include "time/runge_kutta_solver.h"

namespace tarn {
namespace {

/// In double precision the state is a Trilinos vector, so a host can do the stepping.
class DoubleSolver final : public RungeKuttaSolver<double>, BareOperator {
public:
  using RungeKuttaSolver::RungeKuttaSolver;

  BareOperator *bare() override {
    for (const GridProcess *process : equations.processes.all)
      process->check_host_steps();
    for (BlockWork<double> &block : equations.blocks.all)
      block.activity.assume_nonzero();
    return this;
  }

private:
  const TrilinosVector &unknowns() const override { return solution.state.trilinos(); }

  void right_hand_side(double time, const double *unknowns, double *rate) override {
    equations.evaluate(time, unknowns, rate);
  }

  double unit_step(double time, const double *unknowns) override {
    return problem.scheme.unit_step(equations.finish(time, unknowns, {}).speed);
  }

  void post_step(double time, double dt, double *unknowns) override {
    // The host's weights are unknown. The midpoint rule is exact for the rates that it set itself.
    equations.begin_step({time - dt, time - dt / 2, time}, unknowns, {});
    equations.stage(time - dt / 2, unknowns, {}, {}, dt);
    equations.processes.return_deficit(unknowns);
    const Extremes after =
        equations.finish(time, unknowns, {unknowns, solution.unknowns.slopes, dt});
    if (after.not_finite || after.negative_depth)
      fail(after.not_finite ? "the state is no longer finite" : "the depth is negative", unknowns,
           time);
    ledger.open_period();
    equations.processes.book(ledger);
    equations.end_step(time, dt);
  }

  void set_unknowns(double time, const double *unknowns) override {
    if (double *own = solution.state.data(); unknowns != own)
      std::copy_n(unknowns, solution.grid.own_points() * solution.unknowns.count(), own);
    now.time = time;
    remeasure();
  }
};

} // namespace

std::unique_ptr<Solver> make_solver(const Problem &problem, const Grid &grid) {
  const Precision precision = problem.parameters.scheme.precision;
  if (precision == Precision::single)
    return std::make_unique<RungeKuttaSolver<float>>(problem, grid);
  if (precision == Precision::quadruple)
#ifdef TARN_WITH_QUADRUPLE
    return std::make_unique<RungeKuttaSolver<Float128>>(problem, grid);
#else
    throw InputError("Scheme/Precision", "this Tarn was built without quadruple precision. Use "
                                         "double, or build it with GCC's quadmath.");
#endif
  return std::make_unique<DoubleSolver>(problem, grid);
}

double bytes_per_point(const Parameters &parameters, int dim, Integrator integrator) {
  const Precision precision = parameters.scheme.precision;
  const double number = precision == Precision::single      ? 4
                        : precision == Precision::quadruple ? 16
                                                            : 8;
  const auto stages = plan_stages<double>(butcher_table(integrator));
  int vectors = 0;
  for (const Stage<double> &stage : stages)
    vectors = std::max(vectors, 1 + stage.result);
  if (traits_of(parameters.scheme.method).limiting == Limiting::in_each_stage)
    vectors = 2 + static_cast<int>(stages.size());
  const int state = StateFields{dim, traits_of(parameters.scheme.method).has_slopes()}.count();
  const int terrain = TerrainFields{dim, precision == Precision::single}.count();
  constexpr double halo_share = 0.07;
  // WavePressure has 29 arrays, and copies of 16 with their margins.
  const int doubles = parameters.physics.equations == Equations::green_naghdi ? 48 : 1;
  return sizeof(double) * doubles +
         number * (vectors * state + terrain + 1 + halo_share * (state + terrain));
}

} // namespace tarn
