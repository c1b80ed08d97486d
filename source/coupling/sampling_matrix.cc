#include "coupling/sampling_matrix.h"

#include "grid/state_vector.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <cmath>

namespace tarn {

SamplingMatrix::SamplingMatrix(const Grid &grid, const Entries &entries,
                               const dealii::IndexSet &owned_dofs)
    : grid(grid),
      at_points(StateVector<double>(grid.communicator(), grid.own_points()).trilinos()) {
  const auto erase_if = [](std::vector<Entry> &list, const auto &condition) {
    list.erase(std::remove_if(list.begin(), list.end(), condition), list.end());
  };
  std::vector<Entry> own = to_owners(entries.values);
  std::vector<Position> chosen(grid.own_points(), {INFINITY, INFINITY});
  for (const Entry &entry : own) {
    Position &cell = chosen[own_number(entry.point)];
    cell = std::min(cell, entry.cell);
  }
  erase_if(own, [&](const Entry &entry) { return entry.cell != chosen[own_number(entry.point)]; });
  fill(values, own, owned_dofs);

  own = to_owners(entries.integrals);
  std::vector<double> covered(grid.own_points());
  for (const Entry &entry : own)
    if (entry.dof == area)
      covered[own_number(entry.point)] += entry.value;
  erase_if(own, [](const Entry &entry) { return entry.dof == area; });
  const Lattice &lattice = grid.lattice();
  const double whole = lattice.spacing(0) * (lattice.dim == 2 ? lattice.spacing(1) : 1);
  // A point in the mesh was sampled for its whole cell, so it gives all of its amount back.
  for (Entry &entry : own) {
    const std::size_t n = own_number(entry.point);
    entry.value /= std::isfinite(chosen[n][0]) ? covered[n] : whole;
  }
  fill(shares, own, owned_dofs);
}

std::size_t SamplingMatrix::own_number(const Index &point) const {
  const Block &block = *grid.find(point);
  return block.number(block.to_local(point));
}

auto SamplingMatrix::to_owners(const std::vector<Entry> &entries) const -> std::vector<Entry> {
  std::vector<std::vector<Entry>> by_rank(grid.communicator().size());
  for (const Entry &entry : entries)
    by_rank[grid.find(entry.point)->owner].push_back(entry);
  std::vector<Entry> own;
  for (const std::vector<Entry> &received : grid.communicator().all_to_all(by_rank))
    own.insert(own.end(), received.begin(), received.end());
  return own;
}

void SamplingMatrix::fill(dealii::TrilinosWrappers::SparseMatrix &matrix,
                          const std::vector<Entry> &entries,
                          const dealii::IndexSet &owned_dofs) const {
  using Number = dealii::types::global_dof_index;
  const dealii::IndexSet rows = at_points.locally_owned_elements();
  const auto row_of = [&](const Entry &entry) {
    return rows.nth_index_in_set(own_number(entry.point));
  };
  dealii::DynamicSparsityPattern pattern(rows.size(), owned_dofs.size(), rows);
  for (const Entry &entry : entries)
    pattern.add(row_of(entry), static_cast<Number>(entry.dof));
  // The matrix's own reinit from this pattern has the trouble of vmult; see `multiply`.
  dealii::TrilinosWrappers::SparsityPattern shared;
  shared.reinit(rows, owned_dofs, pattern, grid.communicator().get());
  matrix.reinit(shared);
  for (const Entry &entry : entries)
    matrix.add(row_of(entry), static_cast<Number>(entry.dof), entry.value);
  matrix.compress(dealii::VectorOperation::add);
}

std::vector<double> SamplingMatrix::sample(const Vector &field) const {
  multiply(values, false, field, at_points);
  return {own_entries(at_points), own_entries(at_points) + at_points.locally_owned_size()};
}

void SamplingMatrix::distribute(const std::vector<double> &amounts, Vector &load) const {
  std::copy(amounts.begin(), amounts.end(), own_entries(at_points));
  multiply(shares, true, at_points, load);
}

} // namespace tarn
