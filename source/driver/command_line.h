#pragma once

// The program `tarn`: its arguments, its commands and its signals.

#include "base/parallel.h"

#include <mpi.h>

#include <optional>
#include <string>
#include <vector>

namespace tarn {

struct Arguments {
  enum class Command { run, check, study, parameters, help, version };

  /// Parses the words after the program's name. Throws an InputError.
  explicit Arguments(const std::vector<std::string> &words);

  Command command = Command::run;
  std::string case_file;
  std::vector<std::string> settings, variations;
  std::optional<std::string> output, table;
  std::optional<int> threads;
  bool quiet = false, resume = false;
};

extern const char *const usage;

/// Runs the table's rows with every combination of the varied values, and writes study.csv.
/// Collective. Throws an InputError if no run can start, and a RunError at the end if some runs
/// failed. Returns false if it was asked to stop.
bool run_study(const Communicator &communicator, const Arguments &arguments);

/// Does what the words after `tarn` ask for, and returns the exit status. Collective.
int run_command(MPI_Comm world, const std::vector<std::string> &words);

/// From now on SIGTERM, SIGINT and SIGUSR1 ask the run to stop. A second SIGINT ends it at once.
void catch_stop_signals();

/// Returns whether this process has had such a signal, or has run for longer than
/// `wall_time_limit`.
bool should_stop(const std::optional<double> &wall_time_limit);

} // namespace tarn
