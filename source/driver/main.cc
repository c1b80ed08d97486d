#include "driver/command_line.h"

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <iostream>

int main(int argc, char **argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  // Started without mpirun, Open MPI would spawn a daemon that Tarn has no use for.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // PETSc, which deal.II starts too, would act on words such as --help.
  int name_only = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(name_only, argv, 1);
  try {
    return tarn::run_command(MPI_COMM_WORLD, words);
  } catch (const std::exception &error) {
    // The other ranks know nothing of this error, and would wait for ever.
    std::cerr << "tarn: error: " << error.what() << std::endl;
    return MPI_Abort(MPI_COMM_WORLD, 1);
  }
}
