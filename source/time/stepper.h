#pragma once

#include "operator/operator.h"
#include "time/runge_kutta.h"

namespace tarn {

/// One step of any integrator, fused with the operator's sweeps.
template <typename Number>
class Stepper {
public:
  Stepper(const Solution<Number> &solution, Operator<Number> &equations, Integrator integrator)
      : method(*solution.problem.scheme.method), equations(equations),
        is_one_stage(integrator == Integrator::hancock),
        stages(plan_stages<Number>(butcher_table(integrator))) {
    for (Stage<Number> &stage : stages) {
      if (method.limiting == Limiting::in_each_stage) {
        // Later stages read only the limited copies, so one register serves all results.
        limited.push_back(solution.make_vector());
        stage.result = 1;
      }
      if (stage.result > static_cast<int>(registers.size()))
        registers.push_back(solution.make_vector());
    }
  }

  /// Steps from `start`, which it leaves alone and which has the `measures`, into `result()`.
  Measures attempt(double time, double dt, const StateVector<Number> &start,
                   const Measures &measures) {
    Extremes extremes = measures;
    const Number *input = start.data();
    std::vector<const Number *> values;
    equations.begin_step({time, time + dt / 2, time + dt}, input, measures);
    const auto announce = [&](int stage) {
      if (equations.before_stage)
        equations.before_stage(stage, time, dt, input);
    };
    announce(0);
    if (is_one_stage)
      return equations.step_once({time, time + dt / 2, time + dt}, input, result().data());
    for (const Stage<Number> &stage : stages) {
      const double stage_time = time + stage.time * dt;
      if (method.limiting == Limiting::in_each_stage) {
        // The paper combines limited values, but takes the rate of the unlimited ones.
        Number *copy = limited[values.size()].data();
        extremes = equations.finish(stage_time, input, {copy, true});
        values.push_back(copy);
      } else {
        if (method.is_classic && !values.empty())
          extremes = equations.finish(stage_time, input, {});
        values.push_back(input);
      }

      Update<Number> update;
      update.result = registers[stage.result - 1].data();
      update.base = values[0];
      for (const auto &term : stage.terms) {
        update.terms[update.n_terms] = values[term.value];
        update.weights[update.n_terms++] = term.weight;
      }
      update.step = static_cast<Number>(dt);
      update.rate_weight = stage.rate_weight * static_cast<Number>(dt);
      equations.stage(stage_time, input, extremes.speed, update, stage.flux_weight * dt);
      input = update.result;
      announce(static_cast<int>(values.size()));
    }
    equations.processes.return_deficit(result().data());
    return equations.finish(time + dt, input,
                            {result().data(), method.limiting == Limiting::after_step});
  }

  StateVector<Number> &result() { return registers[stages.back().result - 1]; }

private:
  const SchemeTraits &method;
  Operator<Number> &equations;
  bool is_one_stage;
  std::vector<Stage<Number>> stages;
  std::vector<StateVector<Number>> registers, limited;
};

} // namespace tarn
