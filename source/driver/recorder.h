#pragma once

#include "driver/schedule.h"
#include "operator/problem.h"
#include "output/summary.h"
#include "time/solver.h"

namespace tarn {

/// The output of one run: its folder, its observers and its summary. All calls are collective.
class Recorder {
public:
  /// Checks the output's keys and folder, and writes nothing. Throws an InputError.
  Recorder(const Problem &problem, Solver &solver);

  void begin();

  /// The time at which a step towards `limit` must end at the latest.
  double next_stop(double limit) const;

  /// For each new state.
  void observe();

  /// `failure` is empty unless the run failed.
  Summary end(const std::string &failure, double stepping_seconds, long rebalances);

  /// Loading writes nothing.
  void persist(Archive &archive);
  /// Instead of `begin`, after loading.
  void resume();

private:
  void notify(void (Observer::*event)(const State &, double));
  void write_parameters() const;
  bool has_kept_integrator() const;

  const Problem &problem;
  Solver &solver;
  const Communicator &communicator;
  Parameters used;
  Schedule schedule;
  std::vector<std::shared_ptr<Observer>> observers;
  Solver::Status at_start;
  double initial_volume = 0, added_before = 0, initial_tracer = 0, tracer_before = 0;
  double last_snapshot = 0, next_snapshot = 0;
};

} // namespace tarn
