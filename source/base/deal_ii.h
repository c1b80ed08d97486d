#pragma once

// All that differs between the versions of deal.II, and between Epetra and Tpetra.

#include <deal.II/lac/trilinos_vector.h>

#if DEAL_II_VERSION_GTE(9, 8, 0) && !defined(DEAL_II_TRILINOS_WITH_EPETRA)
#define TARN_VECTOR_IS_TPETRA
#endif

namespace tarn {

/// Takes a Triangulation or a DoFHandler.
template <typename Mesh>
MPI_Comm communicator_of(const Mesh &mesh) {
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return mesh.get_mpi_communicator();
#else
  return mesh.get_communicator();
#endif
}

/// A class of its own, as deal.II's may be an alias, which a header cannot declare ahead.
struct TrilinosVector : dealii::TrilinosWrappers::MPI::Vector {
  TrilinosVector(const dealii::IndexSet &owned, MPI_Comm communicator)
      : dealii::TrilinosWrappers::MPI::Vector(owned, communicator) {}
};

/// Returns the entries that this rank owns, in place.
inline double *own_entries(dealii::TrilinosWrappers::MPI::Vector &vector) {
#ifdef TARN_VECTOR_IS_TPETRA
  return vector.trilinos_vector().getDataNonConst().get();
#else
  return vector.trilinos_vector()[0];
#endif
}

inline const double *own_entries(const dealii::TrilinosWrappers::MPI::Vector &vector) {
#ifdef TARN_VECTOR_IS_TPETRA
  return vector.trilinos_vector().getData().get();
#else
  return vector.trilinos_vector()[0];
#endif
}

/// Multiplies by a TrilinosWrappers::SparseMatrix or its transpose. Clang gives deal.II 9.6's own
/// vmult another symbol than GCC does, and so would not find it in Debian's library.
template <typename Matrix, typename Vector>
void multiply(const Matrix &matrix, bool transposed, const Vector &factor, Vector &product) {
#ifdef TARN_VECTOR_IS_TPETRA
  transposed ? matrix.Tvmult(product, factor) : matrix.vmult(product, factor);
#else
  const int error = matrix.trilinos_matrix().Multiply(transposed, factor.trilinos_vector(),
                                                      product.trilinos_vector());
  AssertThrow(error == 0, dealii::ExcMessage("Trilinos could not multiply by a matrix."));
#endif
}

} // namespace tarn
