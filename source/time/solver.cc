#include "time/solver.h"

#include "time/runge_kutta_solver.h"

namespace tarn {
namespace {

/// In double precision the state is a Trilinos vector, so a host can do the stepping.
class DoubleSolver final : public RungeKuttaSolver<double>, BareOperator {
public:
  using RungeKuttaSolver::RungeKuttaSolver;

  BareOperator *bare() override {
    if (problem.bed_moves())
      throw InputError(
          "Physics/Bed",
          "only Tarn's own steps follow a bed that depends on t. Move it with displace_bed.");
    if (problem.tracer.is_on() || problem.soil.suction)
      throw InputError(problem.tracer.is_on() ? "Tracer/Initial" : problem.soil.suction.key,
                       "this has a state of its own, which only Tarn's own steps advance. Use "
                       "advance_to, or remove it.");
    equations.expect_any_vector();
    return this;
  }

private:
  const TrilinosVector &unknowns() const override { return state.trilinos(); }

  void right_hand_side(double time, const double *unknowns, double *rate) override {
    equations.evaluate(time, unknowns, rate);
  }

  double unit_step(double time, const double *unknowns) override {
    return equations.unit_step(equations.finish(time, unknowns, {}));
  }

  void post_step(double time, double dt, double *unknowns) override {
    // The host's weights are unknown. The midpoint rule is exact for the rates that it set itself.
    equations.tally_sources(time, unknowns, dt);
    equations.sources().return_overdraft(unknowns);
    const Extremes after =
        equations.finish(time, unknowns, {unknowns, has_slopes(problem.scheme.method), dt});
    if (after.not_finite || after.negative_depth)
      fail(after.not_finite ? "the state is no longer finite" : "the depth is negative", unknowns,
           time);
    accounts.open_period();
    book_sources();
    equations.end_step(dt);
  }

  void set_unknowns(double time, const double *unknowns) override {
    if (unknowns != state.data())
      std::copy_n(unknowns, grid.own_points() * equations.fields().count(), state.data());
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
    return std::make_unique<RungeKuttaSolver<Quad>>(problem, grid);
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
  if (parameters.scheme.method == Method::hweno_classic)
    vectors = 2 + static_cast<int>(stages.size());
  const int state = StateFields{dim, has_slopes(parameters.scheme.method)}.count();
  const int terrain = TerrainFields{dim, precision == Precision::single}.count();
  constexpr double halo_share = 0.07;
  return sizeof(double) + number * (vectors * state + terrain + 1 + halo_share * (state + terrain));
}

} // namespace tarn
