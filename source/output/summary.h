#pragma once

#include "output/error_norms.h"
#include "time/solver.h"

#include <string>
#include <vector>

namespace tarn {

/// What summary.json says of a run.
struct Summary {
  std::string failure; // empty if the run reached its end
  Solver::Status status;
  Lattice lattice;
  int ranks = 1;
  std::string instruction_set;
  Parameters::Scheme scheme;
  double stepping_seconds = 0;
  double volume_initial = 0, volume_final = 0, volume_added = 0;
  std::vector<ErrorNorms> errors;
};

std::string as_json(const Summary &summary);

} // namespace tarn
