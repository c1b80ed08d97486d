#pragma once

// The few collective operations that Tarn needs, free of deal.II's headers.

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

namespace tarn {

/// A private duplicate of a communicator, so that Tarn's messages never meet the host's.
class Communicator {
public:
  explicit Communicator(MPI_Comm original);
  ~Communicator();
  Communicator(const Communicator &) = delete;
  Communicator &operator=(const Communicator &) = delete;

  MPI_Comm get() const { return comm; }
  int rank() const { return my_rank; }
  int size() const { return n_ranks; }
  bool is_root() const { return my_rank == 0; }

  double sum(double value) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  void max_in_place(double *values, int count) const;
  void sum_in_place(std::vector<double> &values) const;
  /// Returns the lowest rank on which `condition` holds, or else the number of ranks.
  int first_rank_with(bool condition) const {
    return static_cast<int>(min(condition ? my_rank : n_ranks));
  }

  std::string broadcast(std::string text, int from = 0) const;

  /// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
  /// of the lowest such rank: an InputError or a WriteError as that, and anything else as a
  /// RunError.
  void together(const std::function<void()> &work) const;
  void on_root(const std::function<void()> &work) const;

  /// Works like `together`, for foreign `work` that may use other communicators. If it throws here
  /// and leaves other ranks waiting inside it, the program is aborted with that message.
  void together_or_abort(const std::function<void()> &work) const;

  /// Returns every rank's items, in the order of the ranks: on the root alone, or on all.
  template <typename T>
  std::vector<T> gather(const std::vector<T> &mine, bool to_all = false) const {
    std::vector<T> all;
    gather_bytes(mine.data(), mine.size() * sizeof(T), to_all, [&](std::size_t bytes) {
      all.resize(bytes / sizeof(T));
      return static_cast<void *>(all.data());
    });
    return all;
  }

  /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
  template <typename T>
  std::vector<std::vector<T>> all_to_all(const std::vector<std::vector<T>> &outgoing) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<std::uint64_t> sent(n_ranks), received(n_ranks);
    for (int r = 0; r < n_ranks; ++r)
      sent[r] = outgoing[r].size();
    MPI_Alltoall(sent.data(), 1, MPI_UINT64_T, received.data(), 1, MPI_UINT64_T, comm);
    std::vector<std::vector<T>> incoming(n_ranks);
    std::vector<MPI_Request> requests;
    // MPI counts in int, and keeps the order of the pieces.
    const auto in_pieces = [&](const auto &start, auto &items, int rank) {
      constexpr std::size_t piece = (1 << 30) / sizeof(T);
      for (std::size_t at = 0; at < items.size(); at += piece)
        start(&items[at], static_cast<int>(std::min(piece, items.size() - at) * sizeof(T)),
              MPI_BYTE, rank, 0, comm, &requests.emplace_back());
    };
    for (int r = 0; r < n_ranks; ++r) {
      incoming[r].resize(received[r]);
      in_pieces(MPI_Irecv, incoming[r], r);
      in_pieces(MPI_Isend, outgoing[r], r);
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return incoming;
  }

private:
  void gather_bytes(const void *mine, std::size_t bytes, bool to_all,
                    const std::function<void *(std::size_t)> &allocate) const;

  MPI_Comm comm = MPI_COMM_NULL;
  int my_rank = 0;
  int n_ranks = 1;
};

} // namespace tarn
