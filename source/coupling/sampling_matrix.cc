#include "coupling/sampling_matrix.h"

#include "grid/state_vector.h"

#include <tarn/exceptions.h>

#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <algorithm>
#include <cmath>

namespace tarn {

SamplingMatrix::SamplingMatrix(const Grid &grid, const std::vector<Entry> &entries,
                               const dealii::IndexSet &owned_dofs)
    : grid(grid), n_owned_dofs(owned_dofs.n_elements()),
      at_points(StateVector<double>(grid.communicator(), grid.own_points()).trilinos()) {
  const Communicator &communicator = grid.communicator();
  std::vector<std::vector<Entry>> by_rank(communicator.size());
  for (const Entry &entry : entries)
    by_rank[grid.find(entry.point)->owner].push_back(entry);
  by_rank = communicator.all_to_all(by_rank);

  const auto own_number = [&](const Index &point) {
    const Block &block = *grid.find(point);
    return block.number(block.to_local(point));
  };
  std::vector<Position> chosen(grid.own_points(), {INFINITY, INFINITY});
  for (const std::vector<Entry> &received : by_rank)
    for (const Entry &entry : received) {
      Position &cell = chosen[own_number(entry.point)];
      cell = std::min(cell, entry.cell);
    }
  const dealii::IndexSet rows = at_points.locally_owned_elements();
  const auto for_each_chosen = [&](const auto &visit) {
    for (const std::vector<Entry> &received : by_rank)
      for (const Entry &entry : received)
        if (const std::size_t n = own_number(entry.point); entry.cell == chosen[n])
          visit(rows.nth_index_in_set(n), entry);
  };

  dealii::TrilinosWrappers::SparsityPattern pattern(rows, owned_dofs, communicator.get());
  for_each_chosen([&](auto row, const Entry &entry) { pattern.add(row, entry.dof); });
  pattern.compress();
  matrix.reinit(pattern);
  for_each_chosen([&](auto row, const Entry &entry) { matrix.set(row, entry.dof, entry.value); });
  matrix.compress(dealii::VectorOperation::insert);
}

void SamplingMatrix::require_owned_dofs(const Vector &vector) const {
  grid.communicator().together([&] {
    if (vector.has_ghost_elements() || vector.size() != matrix.n() ||
        vector.locally_owned_size() != n_owned_dofs)
      throw InputError("the vector does not fit the Transfer. Give one of the DoFHandler's locally "
                       "owned degrees of freedom, without ghosts.");
  });
}

std::vector<double> SamplingMatrix::sample(const Vector &field) const {
  require_owned_dofs(field);
  matrix.vmult(at_points, field);
  return {own_entries(at_points), own_entries(at_points) + grid.own_points()};
}

void SamplingMatrix::distribute(const std::vector<double> &amounts, Vector &load) const {
  require_owned_dofs(load);
  std::copy(amounts.begin(), amounts.end(), own_entries(at_points));
  matrix.Tvmult_add(load, at_points);
}

} // namespace tarn
