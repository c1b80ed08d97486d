#pragma once

#include "operator/problem.h"
#include "output/summary.h"
#include "time/solver.h"

#include <tarn/parameters.h>

#include <vector>

namespace tarn {

/// The times of snapshots.
class Schedule {
public:
  /// Throws an InputError if there would be absurdly many.
  explicit Schedule(const Parameters &parameters);

  /// Returns the first output time after `time`, or infinity.
  double next_after(double time) const;

private:
  std::vector<double> times;
  std::optional<double> interval;
};

class GridObserver;
class Maxima;
class Report;

/// A study uses the observations of its runs, and may need maps of them whatever the formats.
enum class Purpose { alone, study, study_with_maps };

/// The output of one run: its observers, its report and its summary. All calls are collective.
class Recorder final : public LevelWatcher {
public:
  using Plugged = std::vector<std::shared_ptr<Observer>>;

  /// Checks the output's keys and folder, and writes nothing. Throws an InputError. It goes on with
  /// the `earlier` plugins of a recorder that it replaces.
  Recorder(const Problem &problem, Solver &solver, Purpose purpose, Plugged earlier = {});

  ~Recorder() override { solver.watcher = nullptr; }
  Recorder(const Recorder &) = delete;
  Recorder &operator=(const Recorder &) = delete;

  const Plugged &plugged_observers() const { return plugged; }

  /// Starts the output in a folder that holds no results.
  void begin();

  /// Returns the time at which a step towards `limit` must end at the latest.
  double next_stop(double limit) const;

  /// Shows each new state to the observers.
  void observe();

  /// Does nothing if the present state has a snapshot already.
  void take_snapshot();

  /// Completes `summary`, which says how the run ended, and writes the last results.
  void end(Summary &summary);

  /// Loading writes nothing.
  void persist(Archive &archive);

  /// Takes the place of `begin` after loading.
  void resume();

private:
  void after_level_step(int level) override;
  void before_remesh(const Mesh &next) override;
  void after_remesh() override;
  template <typename... Parameter, typename... Argument>
  void notify(void (GridObserver::*event)(Parameter...), const Argument &...arguments);
  void notify(void (GridObserver::*event)(const StateView &, double));
  void write_parameters() const;
  bool has_kept_integrator() const;
  void fill_in(Summary &summary) const;

  const Problem &problem;
  Solver &solver;
  const Communicator &communicator;
  const Communicator for_plugins;
  Plugged plugged;
  Parameters used;
  Schedule schedule;
  std::shared_ptr<Maxima> maxima;
  std::shared_ptr<Report> report;
  std::vector<std::shared_ptr<GridObserver>> observers;
  Solver::Status at_start;
  double initial_volume = 0, added_before = 0, initial_tracer = 0, tracer_before = 0;
  double last_snapshot = 0, next_snapshot = 0;
  bool is_broken = false; // an observer threw, and may be in any state
};

} // namespace tarn
