#pragma once

#include "grid/grid.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cstdint>

namespace tarn {

/// The values of a host's shape functions at the water's points, as a Trilinos matrix.
class SamplingMatrix {
public:
  using Vector = dealii::TrilinosWrappers::MPI::Vector;

  /// One shape function of a cell that holds a point. The entries of a cell and point are adjacent.
  struct Entry {
    Index point;
    Position cell; // its centre, which decides between cells that share the point
    std::uint64_t dof;
    double value;
  };

  /// The entries may be for any rank's points. Collective.
  SamplingMatrix(const Grid &grid, const std::vector<Entry> &entries,
                 const dealii::IndexSet &owned_dofs);

  std::vector<double> sample(const Vector &field) const;
  void distribute(const std::vector<double> &amounts, Vector &load) const;

  /// Throws an InputError on all ranks unless `vector` holds just the owned degrees of freedom.
  void require_owned_dofs(const Vector &vector) const;

private:
  const Grid &grid;
  std::size_t n_owned_dofs;
  dealii::TrilinosWrappers::SparseMatrix matrix;
  mutable Vector at_points;
};

} // namespace tarn
