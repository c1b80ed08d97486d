#include <tarn/shallow_water.h>

#include "base/deal_ii.h"
#include "base/errors.h"
#include "operator/problem.h"

#include <deal.II/grid/grid_generator.h>

#include <fmt/core.h>

namespace tarn {

template <int dim>
void make_mesh(dealii::Triangulation<dim> &triangulation, const Parameters &parameters,
               int points_per_cell) {
  Lattice lattice;
  call_for_host([&] {
    Communicator(communicator_of(triangulation)).together([&] {
      lattice = Problem(parameters).lattice;
    });
  });
  if (triangulation.n_levels() > 0 || lattice.dim != dim)
    throw InputError(
        fmt::format("the case is {0}D. Give an empty Triangulation<{0}>.", lattice.dim));

  std::vector<unsigned int> cells;
  dealii::Point<dim> lower, upper;
  for (int a = 0; a < dim; ++a) {
    if (points_per_cell < 1 || lattice.cells[a] % points_per_cell != 0)
      throw InputError("Domain/Cells",
                       fmt::format("{} points cannot be shared out with {} along a cell. Choose a "
                                   "number that divides them, or set this key.",
                                   lattice.describe_cells(), points_per_cell));
    cells.push_back(lattice.cells[a] / points_per_cell);
    lower[a] = lattice.lower[a];
    upper[a] = lattice.upper[a];
  }
  // Every rank holds all coarse cells, so there should be few.
  unsigned int refinements = 0;
  for (; cells.front() % 2 == 0 && cells.back() % 2 == 0; ++refinements)
    for (unsigned int &count : cells)
      count /= 2;
  dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, cells, lower, upper, true);
  triangulation.refine_global(refinements);
}

template void make_mesh(dealii::Triangulation<1> &, const Parameters &, int);
template void make_mesh(dealii::Triangulation<2> &, const Parameters &, int);

} // namespace tarn
