#include "base/parallel.h"

#include "base/errors.h"
#include "base/machine.h"

#include <tarn/exceptions.h>

#include <cstdio>
#include <numeric>

namespace tarn {

Communicator::Communicator(MPI_Comm original) {
  MPI_Comm_dup(original, &comm);
  MPI_Comm_rank(comm, &my_rank);
  MPI_Comm_size(comm, &n_ranks);
}

Communicator::~Communicator() {
  int finalized = 0;
  MPI_Finalized(&finalized);
  if (finalized == 0)
    MPI_Comm_free(&comm);
}

double Communicator::sum(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
  return value;
}

double Communicator::max(double value) const {
  max_in_place(&value, 1);
  return value;
}

void Communicator::max_in_place(double *values, int count) const {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, comm);
}

void Communicator::sum_in_place(std::vector<double> &values) const {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                comm);
}

std::string Communicator::broadcast(std::string text, int from) const {
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, comm);
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, from, comm);
  return text;
}

void Communicator::together(const std::function<void()> &work) const {
  std::string kind, key, cause;
  std::exception_ptr foreign;
  try {
    work();
  } catch (const InputError &error) {
    kind = "input";
    key = error.key();
    cause = error.cause();
  } catch (const WriteError &error) {
    kind = "write";
    cause = error.what();
  } catch (const std::bad_alloc &) {
    kind = "run";
    cause = "the memory ran out. Use fewer cells or more machines.";
  } catch (const std::exception &error) {
    kind = "run";
    cause = error.what();
    foreign = foreign_cause(error);
  }
  const int first = first_rank_with(!kind.empty());
  if (first == n_ranks)
    return;
  cause = broadcast(cause, first);
  kind = broadcast(kind, first);
  if (kind == "input")
    throw InputError(broadcast(key, first), cause);
  if (kind == "write")
    throw WriteError(cause);
  throw_with_cause(RunError(cause), foreign);
}

void Communicator::together_or_abort(const std::function<void()> &work) const {
  constexpr double patience = 20; // s, and more for later ranks, so that one of them speaks
  together([&] {
    MPI_Request all_out = MPI_REQUEST_NULL;
    try {
      work();
    } catch (const std::exception &error) {
      MPI_Ibarrier(comm, &all_out);
      const Stopwatch watch;
      for (int done = 0; MPI_Test(&all_out, &done, MPI_STATUS_IGNORE), done == 0;)
        if (watch.seconds() > patience * (1 + static_cast<double>(my_rank) / n_ranks)) {
          std::fprintf(stderr, "tarn: error: %s\n", error.what());
          MPI_Abort(comm, 1);
        }
      throw;
    }
    MPI_Ibarrier(comm, &all_out);
    MPI_Wait(&all_out, MPI_STATUS_IGNORE);
  });
}

void Communicator::on_root(const std::function<void()> &work) const {
  together([&] {
    if (is_root())
      work();
  });
}

void Communicator::gather_bytes(const void *mine, std::size_t bytes, bool to_all,
                                const std::function<void *(std::size_t)> &allocate) const {
  const int count = static_cast<int>(bytes);
  std::vector<int> counts(n_ranks), starts(n_ranks + 1);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  void *all = allocate(to_all || is_root() ? starts.back() : 0);
  if (to_all)
    MPI_Allgatherv(mine, count, MPI_BYTE, all, counts.data(), starts.data(), MPI_BYTE, comm);
  else
    MPI_Gatherv(mine, count, MPI_BYTE, all, counts.data(), starts.data(), MPI_BYTE, 0, comm);
}

} // namespace tarn
