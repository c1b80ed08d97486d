#pragma once

#include "grid/halo_plan.h"

#include <algorithm>
#include <vector>

namespace tarn {

/// The halos of all of a rank's blocks for one array, and their exchange.
template <typename Number>
class Halo {
public:
  Halo(const HaloPlan &plan, int n_fields, Number beyond_boundary = 0)
      : plan(plan), n_fields(n_fields), values(plan.halo_points * n_fields, beyond_boundary) {
    for (const HaloPlan::Message &message : plan.incoming)
      received.emplace_back(message.points * n_fields);
    for (const HaloPlan::Message &message : plan.outgoing)
      sent.emplace_back(message.points * n_fields);
  }

  Number *of(const HaloPlan::OwnBlock &block) { return &values[block.first_halo_point * n_fields]; }

  const Number *data() const { return values.data(); }

  /// Fills all halos from `own`. Collective.
  void exchange(const Number *own) {
    start_messages(own);
    for (const HaloPlan::OwnBlock &block : plan.blocks)
      for (const HaloPlan::Run &run : block.copies)
        copy_run(own, run);
    finish_exchange();
  }

  // A sweep calls the three parts of that itself, so that it can work while the messages travel.
  void copy_run(const Number *own, const HaloPlan::Run &run) {
    copy(own + run.from.offset(n_fields, 0), run.from.row_length,
         &values[run.to.offset(n_fields, 0)], run.to.row_length, run.length);
  }
  void start_messages(const Number *own) {
    for (std::size_t m = 0; m < received.size(); ++m)
      MPI_Irecv(received[m].data(), bytes(received[m]), MPI_BYTE, plan.incoming[m].rank, 0,
                plan.communicator.get(), &requests.emplace_back());
    for (std::size_t m = 0; m < sent.size(); ++m) {
      Number *packed = sent[m].data();
      for (const HaloPlan::Run &run : plan.outgoing[m].runs) {
        copy(own + run.from.offset(n_fields, 0), run.from.row_length, packed, run.length,
             run.length);
        packed += run.length * n_fields;
      }
      MPI_Isend(sent[m].data(), bytes(sent[m]), MPI_BYTE, plan.outgoing[m].rank, 0,
                plan.communicator.get(), &requests.emplace_back());
    }
  }

  void finish_exchange() {
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    requests.clear();
    for (std::size_t m = 0; m < received.size(); ++m) {
      const Number *packed = received[m].data();
      for (const HaloPlan::Run &run : plan.incoming[m].runs) {
        copy(packed, run.length, &values[run.to.offset(n_fields, 0)], run.to.row_length,
             run.length);
        packed += run.length * n_fields;
      }
    }
  }

private:
  static int bytes(const std::vector<Number> &buffer) {
    return static_cast<int>(buffer.size() * sizeof(Number));
  }

  void copy(const Number *from, int from_pitch, Number *to, int to_pitch, int length) const {
    // Most runs are the two points beside a row, for which a call of memmove costs too much.
    for (int f = 0; f < n_fields; ++f, from += from_pitch, to += to_pitch)
      if (length == 2) {
        to[0] = from[0];
        to[1] = from[1];
      } else {
        std::copy_n(from, length, to);
      }
  }

  const HaloPlan &plan;
  int n_fields;
  std::vector<Number> values;
  std::vector<std::vector<Number>> received, sent;
  std::vector<MPI_Request> requests;
};

} // namespace tarn
