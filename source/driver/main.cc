#include "driver/command_line.h"

#include <deal.II/base/mpi.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

/// Started without a launcher, Open MPI would still spawn a daemon, probe for networks, and make a
/// temporary folder that other runs remove under its feet. A user's own settings stand.
void spare_a_single_rank() {
  for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID"})
    if (std::getenv(name) != nullptr)
      return;
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

/// SuperLU, which deal.II loads, tells malloc never to map memory or to return any. The large
/// arrays that only the set-up needs would then stay behind as holes in the heap.
void return_large_arrays_to_the_system() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 1 << 16);
  mallopt(M_MMAP_THRESHOLD, 4 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
#endif
}

int run_with_mpi(int argc, char **argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  // A limit on the size of files then fails a write, as a full disk does. MPI's start writes too.
  std::signal(SIGXFSZ, SIG_IGN);
  spare_a_single_rank();
  // PETSc, which deal.II starts too, would act on words such as --help.
  int name_only = 1;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(name_only, argv, 1);
  return_large_arrays_to_the_system();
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
