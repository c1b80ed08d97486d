#include "grid/state_vector.h"

#include "base/deal_ii.h"

#include <deal.II/base/index_set.h>

#include <limits>
#include <numeric>
#include <utility>

namespace tarn {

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

double *StateVector<double>::data() {
  return own_entries(*vector);
}

const double *StateVector<double>::data() const {
  return own_entries(std::as_const(*vector));
}

void StateVector<double>::swap(StateVector &other) {
  vector->swap(*other.vector);
}

} // namespace tarn
