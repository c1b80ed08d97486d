// A tsunami raised by an elastic seabed.
//
// A magma chamber swells under the sea. The crust is a vertical section in plane strain, solved
// with quadratic elements; the sea is the line along its top. The swelling is much quicker than a
// wave, so the sea's surface takes the shape of the uplift, which then runs off as two waves.

#include <tarn/transfer.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <iostream>

using namespace dealii;
using FieldVector = TrilinosWrappers::MPI::Vector;

namespace {

constexpr double half_length = 200e3, thickness = 40e3, sea_depth = 4000; // m
constexpr double lambda = 30e9, mu = 30e9;                                // Pa
constexpr double chamber_depth = 15e3, chamber_radius = 5e3, swelling = 4e-4;
constexpr types::boundary_id west = 0, east = 1, bottom = 2, top = 3;

// The strain that the rock would take along each axis if nothing held it.
double free_strain(const Point<2> &p) {
  return swelling * std::exp(-p.distance_square({0, -chamber_depth}) / std::pow(chamber_radius, 2));
}

// Linear elasticity as in deal.II's step-8. The sides and the bottom slide, and the top is free.
FieldVector solve_crust(const DoFHandler<2> &dofs) {
  const FiniteElement<2> &element = dofs.get_fe();
  AffineConstraints<double> constraints;
  for (const types::boundary_id id : {west, east, bottom})
    DoFTools::make_zero_boundary_constraints(
        dofs, id, constraints, element.component_mask(FEValuesExtractors::Scalar(id / 2)));
  constraints.close();

  TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  DoFTools::make_sparsity_pattern(dofs, pattern, constraints, false,
                                  Utilities::MPI::this_mpi_process(MPI_COMM_WORLD));
  pattern.compress();
  TrilinosWrappers::SparseMatrix stiffness;
  stiffness.reinit(pattern);
  FieldVector load(dofs.locally_owned_dofs(), MPI_COMM_WORLD), displacement(load);

  FEValues<2> values(element, QGauss<2>(3),
                     update_gradients | update_quadrature_points | update_JxW_values);
  const auto &u = values[FEValuesExtractors::Vector(0)];
  std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
  for (const auto &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    values.reinit(cell);
    FullMatrix<double> matrix(indices.size());
    Vector<double> force(indices.size());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices()) {
        force(i) += 2 * (lambda + mu) * free_strain(values.quadrature_point(q)) *
                    u.divergence(i, q) * values.JxW(q);
        for (const unsigned int j : values.dof_indices())
          matrix(i, j) += (lambda * u.divergence(i, q) * u.divergence(j, q) +
                           2 * mu * u.symmetric_gradient(i, q) * u.symmetric_gradient(j, q)) *
                          values.JxW(q);
      }
    cell->get_dof_indices(indices);
    constraints.distribute_local_to_global(matrix, force, indices, stiffness, load);
  }
  stiffness.compress(VectorOperation::add);
  load.compress(VectorOperation::add);

  SolverControl control;
  TrilinosWrappers::SolverDirect(control).solve(stiffness, displacement, load);
  return displacement;
}

} // namespace

int main(int argc, char **argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  parallel::shared::Triangulation<2> crust(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(crust, {100, 10}, {-half_length, -thickness},
                                            {half_length, 0}, true);
  const FESystem<2> element(FE_Q<2>(2), 2);
  DoFHandler<2> dofs(crust);
  dofs.distribute_dofs(element);

  parallel::shared::Triangulation<1> sea(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(sea, 40, -half_length, half_length);
  tarn::Parameters parameters;
  parameters.physics.bed = -sea_depth;
  parameters.initial_state.surface = 0;
  parameters.boundaries.west = parameters.boundaries.east = "open";
  parameters.output.interval = 20;
  tarn::ShallowWater<1> water(sea, parameters, 10);
  const double volume_before = water.volume();

  // The crust has one dimension more than the sea, so the transfer is told which faces are the
  // seabed. Component 1 is the vertical displacement.
  const tarn::Transfer<1> transfer(water, dofs, 1, top);
  const std::vector<double> uplift = transfer.sample(solve_crust(dofs));

  // A slow earthquake would call this in each of its own steps, with the displacement so far.
  water.displace_bed(uplift);

  const std::vector<double> surface = water.state().values(tarn::Quantity::surface);
  double highest = 0, area = 0, mismatch = 0;
  for (std::size_t p = 0; p < uplift.size(); ++p) {
    highest = std::max(highest, uplift[p]);
    area += uplift[p] * water.state().cell_area();
    mismatch = std::max(mismatch, std::abs(surface[p] - uplift[p]));
  }
  out << "highest uplift: " << Utilities::MPI::max(highest, MPI_COMM_WORLD) << '\n';
  out << "area of the uplift: " << Utilities::MPI::sum(area, MPI_COMM_WORLD) << '\n';
  out << "surface less uplift: " << Utilities::MPI::max(mismatch, MPI_COMM_WORLD) << '\n';
  out << "change of the volume: " << water.volume() / volume_before - 1 << '\n';

  // By d'Alembert, each wave has half the uplift's height.
  water.begin_output();
  water.advance_to(600);
  water.end_output();
  double crest = 0;
  for (const double level : water.state().values(tarn::Quantity::surface))
    crest = std::max(crest, level);
  out << "height of the waves: " << Utilities::MPI::max(crest, MPI_COMM_WORLD) << std::endl;
}
