#include "time/step_policy.h"

#include "kernel/layout.h"
#include "time/runge_kutta.h"

namespace tarn {

StepPolicy::StepPolicy(const Parameters &parameters, bool shallow)
    : integrator(parameters.time.integrator) {
  const bool classic = is_classic(parameters.scheme.method);
  // At a shore the error in space dominates, and only an SSP method keeps the depth positive.
  if (integrator == Integrator::automatic)
    integrator = classic || shallow ? Integrator::ssprk3 : Integrator::rk5;
  const ButcherTable &table = butcher_table(integrator);
  constexpr double papers_cfl = 0.6;
  cfl = parameters.time.cfl.value_or(classic   ? papers_cfl
                                     : shallow ? table.shore_cfl
                                               : table.open_water_cfl);
}

} // namespace tarn
