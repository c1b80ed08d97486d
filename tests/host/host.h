#pragma once

#include "../refusal.h"

#include <tarn/shallow_water.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <map>
#include <numeric>

namespace tarn::test {

using namespace dealii;
using Water = ShallowWater<2>;
using Mesh = parallel::distributed::Triangulation<2>;

inline double max_over_ranks(double value) {
  return Utilities::MPI::max(value, MPI_COMM_WORLD);
}

inline double sum_over_ranks(const std::vector<double> &values) {
  return Utilities::MPI::sum(std::accumulate(values.begin(), values.end(), 0.0), MPI_COMM_WORLD);
}

/// The unit square in `cells` x `cells` cells, with deal.II's ids 0 to 3 on its sides.
struct Square : Mesh {
  explicit Square(unsigned int cells, MPI_Comm communicator = MPI_COMM_WORLD) : Mesh(communicator) {
    GridGenerator::subdivided_hyper_cube(*this, cells, 0, 1, true);
  }
};

/// Refines the cells within `radius` of `centre`, up to `finest`, and coarsens all others.
template <int dim>
void adapt_around(Triangulation<dim> &mesh, const Point<dim> &centre, double radius,
                  int finest = 2) {
  for (const auto &cell : mesh.active_cell_iterators()) {
    if (cell->is_artificial())
      continue;
    if (cell->center().distance(centre) >= radius)
      cell->set_coarsen_flag();
    else if (cell->level() < finest)
      cell->set_refine_flag();
  }
  mesh.execute_coarsening_and_refinement();
}

/// Leaves two levels round `centre` alone. It starts from the coarsest mesh, since what deal.II
/// coarsens beside cells that stay fine depends on the partition.
inline void move_spot(Triangulation<2> &mesh, const Point<2> &centre, double radius) {
  while (mesh.n_global_levels() > 1)
    adapt_around(mesh, centre, 0);
  for (int level = 0; level < 2; ++level) {
    for (const auto &cell : mesh.active_cell_iterators())
      if (cell->is_locally_owned() && cell->center().distance(centre) < radius)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }
}

/// The paper's 2D accuracy test.
inline Parameters smooth_flow() {
  Parameters p;
  p.physics.gravity = 9.812;
  p.physics.bed = "sin(2*pi*x) + sin(2*pi*y)";
  p.initial_state.depth = "10 + exp(sin(2*pi*x))*cos(2*pi*y)";
  p.initial_state.discharge = {"sin(cos(2*pi*x))*sin(2*pi*y)", "cos(2*pi*x)*cos(sin(2*pi*y))"};
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  return p;
}

/// A flood with a shore, a bore and an inflow.
inline Parameters rough_flow() {
  Parameters p;
  p.physics.bed = "0.3*x + 0.05*sin(9*y)";
  p.physics.manning = 0.02;
  p.initial_state.surface = "if(x + y < 0.5, 0.3, 0.15)";
  p.boundaries.west = "incident wave: 0.2";
  return p;
}

/// One quantity at every rank's points.
template <int dim>
std::map<Position, double> everywhere(const ShallowWater<dim> &water, Quantity quantity) {
  const State &state = water.state();
  std::vector<std::array<double, 3>> own;
  const std::vector<double> values = state.values(quantity);
  for (const Position &point : state.points())
    own.push_back({point[0], point[1], values[own.size()]});
  std::map<Position, double> all;
  for (const auto &part : Utilities::MPI::all_gather(state.communicator(), own))
    for (const auto &[x, y, value] : part)
      all[{x, y}] = value;
  return all;
}

template <int dim, typename Formula>
std::vector<double> at_points(const ShallowWater<dim> &water, const Formula &formula) {
  std::vector<double> values;
  for (const Position &point : water.state().points())
    values.push_back(formula(point[0], point[1]));
  return values;
}

inline double greatest_difference(const std::vector<double> &a, const std::vector<double> &b) {
  double greatest = 0;
  for (std::size_t n = 0; n < a.size(); ++n)
    greatest = std::isnan(a[n] - b[n]) ? INFINITY : std::max(greatest, std::abs(a[n] - b[n]));
  return max_over_ranks(greatest);
}

} // namespace tarn::test
