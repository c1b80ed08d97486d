#pragma once

#include "grid/archive.h"
#include "operator/state_view.h"

namespace tarn {

/// An observer that needs the grid behind the public view.
class GridObserver : public Observer {
public:
  void after_step(const State &state, double time) final { on_step(inside(state), time); }
  void snapshot(const State &state, double time) final { on_snapshot(inside(state), time); }
  void finish(const State &state, double time) final { on_finish(inside(state), time); }

  /// Saves or loads all that it remembers. Loading writes nothing. Collective.
  virtual void persist(const StateView & /*state*/, Archive & /*archive*/) {}
  /// On the root, after loading: drops from its files what was written since the saving.
  virtual void reopen_files() {}

private:
  static const StateView &inside(const State &state) {
    return dynamic_cast<const StateView &>(state);
  }

  virtual void on_step(const StateView & /*state*/, double /*time*/) {}
  virtual void on_snapshot(const StateView & /*state*/, double /*time*/) {}
  virtual void on_finish(const StateView & /*state*/, double /*time*/) {}
};

} // namespace tarn
