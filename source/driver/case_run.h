#pragma once

#include "driver/progress.h"
#include "driver/simulation.h"

namespace tarn {

/// A whole run of a parameter file. All calls are collective.
class CaseRun {
public:
  /// Reads and checks everything, and writes nothing. Throws an InputError.
  CaseRun(const Communicator &communicator, const Parameters &parameters,
          KnownWarnings *known_warnings = nullptr, Purpose purpose = Purpose::alone);

  const Problem &problem() const { return simulation.problem(); }

  /// Lists the grid, the data's ranges, the method that suits, and the memory, steps and time to
  /// expect. It tries some steps, so the run cannot follow.
  std::string describe();

  /// Runs to the end. If the state goes bad, it writes the last good one and the summary says why.
  Summary run(Progress &progress, bool resume);

private:
  std::string headline() const;
  /// Returns false if it was asked to stop first.
  bool step_to_end(Progress &progress);

  Simulation simulation;
};

} // namespace tarn
