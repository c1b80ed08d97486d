#pragma once

#include <tarn/parameters.h>

namespace tarn {

/// The integrator and CFL number for the keys that were given, and the best for those that were
/// not.
struct StepPolicy {
  /// `shallow` says whether the case has, or has come to have, land that is dry or nearly so.
  StepPolicy(const Parameters &parameters, bool shallow);

  Integrator integrator;
  double cfl;
};

} // namespace tarn
