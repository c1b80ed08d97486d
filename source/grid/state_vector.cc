// The only file that reaches into Trilinos' storage.

#include "grid/state_vector.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_vector.h>

#include <limits>
#include <numeric>

namespace tarn {

double *own_entries(TrilinosVector &vector) {
  return vector.trilinos_vector()[0];
}

const double *own_entries(const TrilinosVector &vector) {
  return vector.trilinos_vector()[0];
}

std::size_t max_vector_size() {
  return std::numeric_limits<dealii::TrilinosWrappers::types::int_type>::max();
}

StateVector<double>::StateVector(const Communicator &communicator, std::size_t own_size) {
  const std::vector<std::size_t> sizes = communicator.gather(std::vector{own_size}, true);
  const std::size_t first =
      std::accumulate(sizes.begin(), sizes.begin() + communicator.rank(), std::size_t{0});
  dealii::IndexSet owned(std::accumulate(sizes.begin(), sizes.end(), std::size_t{0}));
  owned.add_range(first, first + own_size);
  vector = std::make_unique<TrilinosVector>(owned, communicator.get());
}

StateVector<double>::~StateVector() = default;

StateVector<double>::StateVector(StateVector &&) noexcept = default;

void StateVector<double>::swap(StateVector &other) {
  vector->swap(*other.vector);
}

} // namespace tarn
