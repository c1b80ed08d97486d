#pragma once

#include "operator/state_view.h"

namespace tarn {

/// An observer that sees the grid. Its events are those of Observer, and are collective.
class GridObserver {
public:
  virtual ~GridObserver() = default;

  virtual void on_step(const StateView & /*state*/, double /*time*/) {}
  virtual void on_snapshot(const StateView & /*state*/, double /*time*/) {}
  virtual void on_finish(const StateView & /*state*/, double /*time*/) {}

  /// These are the events of LevelWatcher. The base grid's steps come through `on_step` alone.
  virtual void on_level_step(const StateView & /*level*/, double /*time*/) {}
  virtual void before_remesh(const StateView & /*state*/, const Mesh & /*next*/) {}
  virtual void after_remesh(const StateView & /*state*/, double /*time*/) {}

  /// Saves or loads all that it remembers outside the FieldSet. Loading writes nothing.
  virtual void persist(const StateView & /*state*/, Archive & /*archive*/) {}
  /// Drops from its files what was written since the saving. Only the root is called, after
  /// loading.
  virtual void reopen_files() {}
};

} // namespace tarn
