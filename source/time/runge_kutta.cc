#include "time/runge_kutta.h"
#include "base/precision.h"
#include "kernel/layout.h"
#include "parameters/keys.h"

#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// Gives each stage's result the first register whose value no later stage needs.
template <typename Number>
void assign_registers(std::vector<Stage<Number>> &stages) {
  const int n = static_cast<int>(stages.size());
  std::vector<int> busy_until = {n}; // the last stage that reads each register
  for (int i = 0; i < n; ++i) {
    int last_use = i + 1;
    for (int later = i + 1; later < n; ++later)
      for (const auto &term : stages[later].terms)
        last_use = term.value == i + 1 ? later : last_use;
    auto free = std::find_if(busy_until.begin(), busy_until.end(), [i](int u) { return u <= i; });
    if (free == busy_until.end())
      free = busy_until.insert(free, 0);
    *free = last_use;
    stages[i].result = static_cast<int>(free - busy_until.begin());
  }
}

} // namespace

const ButcherTable &butcher_table(Integrator integrator) {
  static const std::map<Integrator, ButcherTable> tables = {
      // clang-format off
      // Hancock's predictor is part of the sweep, so the table is that of Euler.
      {Integrator::hancock, {{
          {{1}}}, 0.9, 1.0}},
      // Heun (1900).
      {Integrator::ssprk2, {{
          {{1}},
          {{1, 2}, {1, 2}}}, 0.8, 1.0}},
      // Shu and Osher (1988).
      {Integrator::ssprk3, {{
          {{1}},
          {{1, 4}, {1, 4}},
          {{1, 6}, {1, 6}, {2, 3}}}, 0.6, 0.8}},
      // SSP-RK(5,4) of Spiteri and Ruuth (2002), whose steps may be 1.508 times as long.
      {Integrator::ssprk4, {{
          {{0.391752226571890}},
          {{0.217669096261169}, {0.368410593050371}},
          {{0.082692086657811}, {0.139958502191895}, {0.251891774271694}},
          {{0.067966283637115}, {0.115034698504632}, {0.207034898597386}, {0.544974750228521}},
          {{0.146811876084787}, {0.248482909444976}, {0.104258830331981}, {0.274438900901350},
           {0.226007483236906}}}, 1.0, 1.2}},
      // Cash and Karp (1990).
      {Integrator::rk5, {{
          {{1, 5}},
          {{3, 40}, {9, 40}},
          {{3, 10}, {-9, 10}, {6, 5}},
          {{-11, 54}, {5, 2}, {-70, 27}, {35, 27}},
          {{1631, 55296}, {175, 512}, {575, 13824}, {44275, 110592}, {253, 4096}},
          {{37, 378}, {0}, {250, 621}, {125, 594}, {0}, {512, 1771}}}, 0.9, 1.0}},
      // clang-format on
  };
  return tables.at(integrator);
}

template <typename Number>
std::vector<Stage<Number>> plan_stages(const ButcherTable &table) {
  using Wide = std::conditional_t<std::is_same_v<Number, float>, double, Number>;
  const auto a = [&](int i, int j) {
    return Wide(table.rows[i][j].numerator) / Wide(table.rows[i][j].denominator);
  };
  const int n = static_cast<int>(table.rows.size());
  std::vector<Stage<Number>> stages(n);
  for (int i = 0; i < n; ++i) {
    Stage<Number> &stage = stages[i];
    stage.rate_weight = static_cast<Number>(a(i, i));
    stage.flux_weight = static_cast<double>(a(n - 1, i));
    stage.time = 0;
    std::vector<Wide> rest(i);
    for (int j = 0; j < i; ++j) {
      stage.time += static_cast<double>(a(i - 1, j));
      rest[j] = a(i, j);
    }
    // Row m-1 of the table is u[m] - u[0], and its last rate is F(u[m-1]).
    for (int m = i; m > 0; --m) {
      const Wide weight = rest[m - 1] / a(m - 1, m - 1);
      if (std::abs(static_cast<double>(weight)) < 1e-12)
        continue;
      stage.terms.push_back({m, static_cast<Number>(weight)});
      for (int j = 0; j < m; ++j)
        rest[j] -= weight * a(m - 1, j);
    }
  }
  assign_registers(stages);
  return stages;
}

#define TARN_INSTANTIATE(unused, Number)                                                           \
  template std::vector<Stage<Number>> plan_stages(const ButcherTable &);
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE, )
#undef TARN_INSTANTIATE

StepPolicy::StepPolicy(const Parameters &parameters, bool rough, bool has_inner_openings)
    : integrator(parameters.time.integrator) {
  const SchemeTraits &method = traits_of(parameters.scheme.method);
  if ((integrator == Integrator::ssprk2 || integrator == Integrator::hancock) &&
      !method.has_one_stage_step())
    throw InputError("Time/Integrator",
                     name_of(integrator) +
                         " is unstable with a method of fifth order. Use ssprk3, or set " +
                         method_key + " to muscl.");
  if (integrator == Integrator::automatic)
    integrator = rough ? method.for_rough_flow : method.for_smooth_flow;
  if (integrator == Integrator::hancock && has_inner_openings) {
    if (parameters.time.integrator == integrator)
      throw InputError("Time/Integrator",
                       "hancock needs walls wherever the mesh's edge lies inside its bounding box. "
                       "Use ssprk2, or leave the key out.");
    integrator = Integrator::ssprk2;
  }
  cfl = parameters.time.cfl.value_or(method.cfl > 0 ? method.cfl
                                                    : butcher_table(integrator).default_cfl);
  adds_squares = method.flux == Flux::adaptive_hermite && !parameters.time.cfl;
}

} // namespace tarn
