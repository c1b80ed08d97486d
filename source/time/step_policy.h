#pragma once

#include <tarn/parameters.h>

namespace tarn {

/// The integrator and CFL number for the keys that were given, and the best for those that were
/// not.
struct StepPolicy {
  /// `rough` says whether the case starts with a jump, or has land that is dry or nearly so.
  StepPolicy(const Parameters &parameters, bool rough);

  Integrator integrator;
  double cfl;
};

} // namespace tarn
