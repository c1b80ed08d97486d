#pragma once

#include "driver/progress.h"
#include "output/observer.h"
#include "output/summary.h"
#include "time/solver.h"

#include <tarn/parameters.h>

namespace tarn {

/// One run of a case, from its parameters to its result files. All calls are collective.
class Simulation {
public:
  /// Reads and checks everything, and writes nothing. Throws an InputError.
  Simulation(const Communicator &communicator, Parameters parameters);

  /// The grid, the data's ranges, the memory and the steps to expect.
  std::string describe() const;

  /// Runs to the end. If the state goes bad, it writes the last good one and the summary says why.
  Summary run(Progress &progress);

  const StateView &state() const { return solver->view(); }

private:
  void make_observers();
  void advance(Progress &progress, Summary &summary);
  std::string headline() const;

  const Communicator &communicator;
  Parameters parameters;
  std::vector<double> times;
  std::unique_ptr<Problem> problem;
  std::unique_ptr<Grid> grid;
  std::unique_ptr<Solver> solver;
  std::vector<std::unique_ptr<Observer>> observers;
};

} // namespace tarn
