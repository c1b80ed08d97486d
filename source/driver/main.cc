#include "driver/command_line.h"

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <iostream>

namespace {

int run_with_mpi(int argc, char **argv) {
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

} // namespace

int main(int argc, char **argv) {
  const int status = run_with_mpi(argc, argv);
  // HDF5's exit handler crashes on a file that a full disk kept it from closing.
  if (status == 1) {
    std::cout.flush();
    std::_Exit(status);
  }
  return status;
}
