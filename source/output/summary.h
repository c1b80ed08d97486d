#pragma once

#include "output/error_norms.h"
#include "time/solver.h"

#include <string>
#include <vector>

namespace tarn {

/// What summary.json says of a run.
struct Summary {
  std::string failure;     // empty unless the run failed
  bool is_stopped = false; // early, with a checkpoint
  std::vector<std::string> warnings;
  Solver::Status status;
  Lattice lattice;
  int ranks = 1, threads = 1;
  long rebalances = 0;
  Solver::Traffic halo;
  std::string instruction_set;
  Parameters::Scheme scheme;
  double stepping_seconds = 0;
  double volume_initial = 0, volume_final = 0, volume_added = 0;
  double volume_resampled = 0; // the part of the first that came from changes of the mesh
  std::vector<std::size_t> cells_of_levels;    // empty on a uniform grid
  std::optional<std::array<double, 3>> tracer; // initial, final and added
  std::string projection; // empty unless the bed raster is in other units than metres
  std::optional<double> level_of_rest;
  std::vector<ErrorNorms> errors;
};

/// Returns what the user should check, each once.
std::vector<std::string> warnings_of(const Problem &problem, const Solver &solver);

std::string as_json(const Summary &summary);

} // namespace tarn
