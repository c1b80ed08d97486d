#pragma once

#include "base/deal_ii.h"
#include "grid/grid.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <cstdint>

namespace tarn {

/// A host's shape functions at the water's points, and over their cells, as Trilinos matrices.
class SamplingMatrix {
public:
  using Vector = dealii::TrilinosWrappers::MPI::Vector;

  /// One shape function of one of the host's cells, for one point.
  struct Entry {
    Index point;
    Position cell; // its centre, which decides between cells that share the point
    std::uint64_t dof;
    double value;
  };

  /// An entry has this in place of a degree of freedom if it is the integral of 1.
  static constexpr std::uint64_t area = UINT64_MAX;

  /// They may be for any rank's points.
  struct Entries {
    std::vector<Entry> values;    // at the point
    std::vector<Entry> integrals; // over the overlap with the point's cell
  };

  /// Collective.
  SamplingMatrix(const Grid &grid, const Entries &entries, const dealii::IndexSet &owned_dofs);

  std::vector<double> sample(const Vector &field) const;
  void distribute(const std::vector<double> &amounts, Vector &load) const;

private:
  std::size_t own_number(const Index &point) const;
  std::vector<Entry> to_owners(const std::vector<Entry> &entries) const;
  void fill(dealii::TrilinosWrappers::SparseMatrix &matrix, const std::vector<Entry> &entries,
            const dealii::IndexSet &owned_dofs) const;

  const Grid &grid; // only while it is made
  dealii::TrilinosWrappers::SparseMatrix values, shares;
  mutable Vector at_points;
};

} // namespace tarn
