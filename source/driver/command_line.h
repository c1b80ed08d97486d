#pragma once

#include <mpi.h>

#include <string>
#include <vector>

namespace tarn {

/// Does what the words after `tarn` ask for, and returns the exit status. Collective.
int run_command(MPI_Comm world, const std::vector<std::string> &words);

} // namespace tarn
