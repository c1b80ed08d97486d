#pragma once

#include "operator/state_view.h"

namespace tarn {

/// Watches a run. All calls are collective.
class Observer {
public:
  virtual ~Observer() = default;

  /// At the start and after each step.
  virtual void after_step(const StateView & /*state*/, double /*time*/) {}

  /// At the start, at each output time and at the end.
  virtual void snapshot(const StateView & /*state*/, double /*time*/) {}

  /// Once, with the last good state.
  virtual void finish(const StateView & /*state*/, double /*time*/) {}
};

} // namespace tarn
