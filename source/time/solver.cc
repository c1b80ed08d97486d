#include "time/solver.h"

#include "operator/survey.h"
#include "operator/vector_view.h"
#include "time/step_policy.h"
#include "time/stepper.h"

#include <fmt/core.h>

namespace tarn {
namespace {

template <typename Number>
class RungeKuttaSolver final : public Solver {
public:
  RungeKuttaSolver(const Parameters &parameters, const Problem &problem, const Grid &grid)
      : parameters(parameters), problem(problem), grid(grid),
        state(Operator<Number>::make_vector(problem, grid)), equations(problem, grid, state),
        state_view(grid, equations, state) {
    extremes = equations.finish(0, state.data(), {});
    if (const auto fault = equations.boundary_fault())
      throw InputError("Boundaries", "a value is not finite at t = 0, beside " +
                                         problem.lattice.describe(*fault) +
                                         ". Mend that side's field.");
    now.min_depth = extremes.min_depth;
    choose_integrator(is_shallow(extremes) || equations.has_jump(0, state.data()));
  }

  void step(double limit) override {
    constexpr int max_halvings = 12;
    // Far above the stable CFL number, a shorter step would only hide that the result is worthless.
    const bool classic = is_classic(problem.scheme.method);
    const bool may_repeat = !classic && now.cfl <= 1.25 * butcher_table(now.integrator).stable_cfl;
    double dt = stable_step();
    for (int halvings = 0;; ++halvings, ++now.repeated_steps, dt /= 2) {
      const bool arrives = limit - now.time <= dt * (1 + 1e-9);
      dt = arrives ? limit - now.time : dt;
      if (!arrives && !(dt > 1e-13 * now.time))
        fail("the time step collapsed", state, now.time);
      const Extremes after = stepper->attempt(now.time, dt, state, extremes);
      if (after.not_finite)
        fail("the state is no longer finite", stepper->result(), now.time + dt);

      if (classic && after.min_depth <= problem.scheme.dry_depth)
        fail("the bed fell dry, which the classic methods cannot treat,", stepper->result(),
             now.time + dt);
      if (!rough && is_shallow(after) && choose_integrator(true)) {
        ++now.repeated_steps;
        return step(limit);
      }

      // The step was chosen for the speeds before it, and water that rushes in can outrun it.
      const bool outrun = dt > 2 * equations.unit_step(after) * std::max(now.cfl, 0.5);
      const bool last_try = !may_repeat || halvings == max_halvings;
      if (after.negative_depth && last_try)
        fail("the state is no longer finite and physical: the depth is negative", stepper->result(),
             now.time + dt);
      if (last_try || !(after.negative_depth || outrun))
        return accept(after, arrives ? limit : now.time + dt);
    }
  }

  double stable_step() const override { return now.cfl * equations.unit_step(extremes); }
  double volume_added() override { return grid.communicator().sum(own_inflow); }
  const Status &status() const override { return now; }
  const StateView &view() const override { return state_view; }
  std::string instruction_set() const override { return equations.instruction_set(); }

private:
  bool is_shallow(const Extremes &of_state) const {
    return of_state.min_depth <= 100 * problem.scheme.dry_depth;
  }

  /// Returns whether anything changed.
  bool choose_integrator(bool for_rough_flow) {
    rough = for_rough_flow;
    const StepPolicy policy(parameters, rough);
    if (stepper && policy.integrator == now.integrator && policy.cfl == now.cfl)
      return false;
    now.integrator = policy.integrator;
    now.cfl = policy.cfl;
    stepper.emplace(problem, grid, equations, now.integrator);
    return true;
  }

  void accept(const Extremes &after, double time) {
    state.swap(stepper->result());
    extremes = after;
    own_inflow += equations.inflow();
    now.time = time;
    ++now.steps;
    now.min_depth = std::min(now.min_depth, after.min_depth);
  }

  [[noreturn]] void fail(const char *what, const StateVector<Number> &culprit, double time) const {
    const std::optional<Position> boundary = equations.boundary_fault();
    const Position place = boundary ? *boundary
                                    : find_worst_point(VectorView<Number>(grid, equations, culprit),
                                                       problem.scheme.dry_depth);
    const double stable = butcher_table(now.integrator).stable_cfl;
    throw RunError(fmt::format(
        "{} at t = {:.8g} s, {}. {}", what, time, problem.lattice.describe(place),
        now.cfl > stable ? fmt::format("Lower Time/CFL to {} or less, or leave it out.", stable)
                         : "Check the boundaries and the bed there."));
  }

  Parameters parameters;
  const Problem &problem;
  const Grid &grid;
  Status now;
  StateVector<Number> state;
  Operator<Number> equations;
  VectorView<Number> state_view;
  std::optional<Stepper<Number>> stepper;
  bool rough = false;
  Extremes extremes;
  double own_inflow = 0;
};

} // namespace

std::unique_ptr<Solver> make_solver(const Parameters &parameters, const Problem &problem,
                                    const Grid &grid) {
  if (parameters.scheme.precision == Precision::single)
    return std::make_unique<RungeKuttaSolver<float>>(parameters, problem, grid);
  if (parameters.scheme.precision == Precision::quadruple)
    return std::make_unique<RungeKuttaSolver<Quad>>(parameters, problem, grid);
  return std::make_unique<RungeKuttaSolver<double>>(parameters, problem, grid);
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
  const int terrain = TerrainFields{dim}.count();
  constexpr double halo_share = 0.07;
  return sizeof(double) + number * (vectors * state + terrain + 1 + halo_share * (state + terrain));
}

} // namespace tarn
