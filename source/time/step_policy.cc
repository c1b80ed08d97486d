#include "time/step_policy.h"

#include "kernel/layout.h"
#include "time/runge_kutta.h"

#include <tarn/exceptions.h>

namespace tarn {

StepPolicy::StepPolicy(const Parameters &parameters, bool rough)
    : integrator(parameters.time.integrator) {
  const bool classic = is_classic(parameters.scheme.method);
  const bool muscl = parameters.scheme.method == Method::muscl;
  if (integrator == Integrator::ssprk2 && !muscl)
    throw InputError("Time/Integrator", "ssprk2 is unstable with a method of fifth order. Use "
                                        "ssprk3, or set Scheme/Method to muscl.");
  if (integrator == Integrator::automatic && muscl)
    integrator = Integrator::ssprk2;
  // At a shore or a bore the error in space dominates, and only an SSP method avoids overshoots.
  if (integrator == Integrator::automatic)
    integrator = classic || rough ? Integrator::ssprk3 : Integrator::rk5;
  constexpr double papers_cfl = 0.6;
  cfl = parameters.time.cfl.value_or(classic ? papers_cfl : butcher_table(integrator).default_cfl);
}

} // namespace tarn
