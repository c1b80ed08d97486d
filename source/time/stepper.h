#pragma once

#include "operator/operator.h"
#include "time/runge_kutta.h"

namespace tarn {

/// One Runge-Kutta step of any table, fused with the operator's sweeps.
template <typename Number>
class Stepper {
public:
  Stepper(const Problem &problem, const Grid &grid, Operator<Number> &equations,
          Integrator integrator)
      : equations(equations), stages(plan_stages<Number>(butcher_table(integrator))) {
    for (const Stage<Number> &stage : stages)
      if (stage.result > static_cast<int>(registers.size()))
        registers.push_back(Operator<Number>::make_vector(problem, grid));
  }

  /// Steps from `start`, which it leaves alone, into `result()`.
  Extremes attempt(double time, double dt, const StateVector<Number> &start) {
    std::vector<const Number *> values = {start.data()};
    equations.begin_step();
    for (const Stage<Number> &stage : stages) {
      Update<Number> update;
      update.result = registers[stage.result - 1].data();
      update.base = values[0];
      for (const auto &term : stage.terms) {
        update.terms[update.n_terms] = values[term.value];
        update.weights[update.n_terms++] = term.weight;
      }
      update.rate_weight = stage.rate_weight * static_cast<Number>(dt);
      equations.stage(time + stage.time * dt, values.back(), {}, update, stage.flux_weight * dt);
      values.push_back(update.result);
    }
    return equations.finish(time + dt, result().data(), {result().data(), true, dt});
  }

  StateVector<Number> &result() { return registers[stages.back().result - 1]; }

private:
  Operator<Number> &equations;
  std::vector<Stage<Number>> stages;
  std::vector<StateVector<Number>> registers;
};

} // namespace tarn
