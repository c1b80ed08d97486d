#pragma once

#include "base/parallel.h"

#include <cstddef>
#include <memory>
#include <vector>

namespace tarn {

struct TrilinosVector;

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
  StateVector(const Communicator &communicator, std::size_t own_size); // Collective.
  ~StateVector();
  StateVector(StateVector &&) noexcept;

  double *data();
  const double *data() const;
  TrilinosVector &trilinos() { return *vector; }
  const TrilinosVector &trilinos() const { return *vector; }

  /// References to `trilinos()` stay valid.
  void swap(StateVector &other);

private:
  std::unique_ptr<TrilinosVector> vector;
};

} // namespace tarn
