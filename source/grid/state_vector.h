#pragma once

#include "base/parallel.h"

#include <cstddef>
#include <memory>
#include <vector>

namespace dealii::TrilinosWrappers::MPI {
class Vector;
}

namespace tarn {

using TrilinosVector = dealii::TrilinosWrappers::MPI::Vector;

/// The entries that this rank owns, in place.
double *own_entries(TrilinosVector &vector);
const double *own_entries(const TrilinosVector &vector);

/// The greatest size of a Trilinos vector.
std::size_t max_vector_size();

/// The unknowns that a rank owns: block by block, row by row, field by field.
/// Trilinos' vector holds only doubles, so the other precisions get a plain array.
template <typename Number>
class StateVector {
public:
  StateVector(const Communicator & /*communicator*/, std::size_t own_size) : entries(own_size) {}

  Number *data() { return entries.data(); }
  const Number *data() const { return entries.data(); }
  void swap(StateVector &other) { entries.swap(other.entries); }

private:
  std::vector<Number> entries;
};

template <>
class StateVector<double> {
public:
  /// Collective.
  StateVector(const Communicator &communicator, std::size_t own_size);
  ~StateVector();
  StateVector(StateVector &&) noexcept;

  double *data() { return own_entries(*vector); }
  const double *data() const { return own_entries(*vector); }
  TrilinosVector &trilinos() { return *vector; }
  const TrilinosVector &trilinos() const { return *vector; }

  /// References to `trilinos()` stay valid.
  void swap(StateVector &other);

private:
  std::unique_ptr<TrilinosVector> vector;
};

} // namespace tarn
