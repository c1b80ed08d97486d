#include "time/step_policy.h"

#include "kernel/layout.h"
#include "time/runge_kutta.h"

#include <tarn/exceptions.h>

namespace tarn {

StepPolicy::StepPolicy(const Parameters &parameters, bool rough)
    : integrator(parameters.time.integrator) {
  const SchemeTraits &method = traits_of(parameters.scheme.method);
  if (integrator == Integrator::ssprk2 && method.flux != Flux::hydrostatic)
    throw InputError("Time/Integrator",
                     std::string("ssprk2 is unstable with a method of fifth order. Use ssprk3, or "
                                 "set ") +
                         method_key + " to muscl.");
  if (integrator == Integrator::automatic)
    integrator = rough ? method.for_rough_flow : method.for_smooth_flow;
  cfl = parameters.time.cfl.value_or(method.cfl > 0 ? method.cfl
                                                    : butcher_table(integrator).default_cfl);
}

} // namespace tarn
