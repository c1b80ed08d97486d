// A flood soaks into the ground and seeps back out.
//
// The ground is an aquifer with the head H, the storativity S and the transmissivity T, under a
// layer that leaks at the rate k (eta - H), where eta is the water's surface:
//
//   S dH/dt - div(T grad H) = k (eta - H),       dh/dt + div(h u) = -k (eta - H).
//
// Tarn solves the second equation and this program the first, with bilinear elements and implicit
// Euler steps, on another mesh with a partition of its own.
//
// The flood is a pond that is filled at the start, above an aquifer with a ridge and a trough:
// H = H0 + A cos(pi x / L). Water soaks in everywhere at first. Once the means of pond and aquifer
// have nearly met, it seeps back out over the ridge. The pond levels itself much faster than it
// leaks, so both the means and the ridge have an exponential solution to compare with.

#include <tarn/transfer.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/function_parser.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/trilinos_solver.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>

using namespace dealii;
using Mesh = parallel::distributed::Triangulation<2>;
using FieldVector = TrilinosWrappers::MPI::Vector;

namespace {

constexpr double length = 100, width = 25;
constexpr double storativity = 0.25, transmissivity = 0.02, leakance = 8e-4;
constexpr double pond_level = 1, mean_head = -0.5, ridge = 1.45;
constexpr double dt = 1.25, end_time = 500;

// The host's own model. It knows nothing of Tarn: it takes the volume that each of its shape
// functions has received in a step.
class Aquifer {
public:
  explicit Aquifer(const Mesh &mesh) : dofs(mesh) {
    dofs.distribute_dofs(element);
    assemble();
    head.reinit(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    const std::map<std::string, double> constants = {
        {"H0", mean_head}, {"A", ridge}, {"k", numbers::PI / length}};
    FunctionParser<2> initial_head;
    initial_head.initialize("x,y", "H0 + A*cos(k*x)", constants);
    VectorTools::interpolate(dofs, initial_head, head);
  }

  // (S M + dt T K) H_new = S M H_old + received. The stiffness matrix K moves no water in total.
  void step(FieldVector received) {
    storage.vmult_add(received, head);
    solver.solve(head, received);
  }

  double volume() const {
    FieldVector stored(head);
    storage.vmult(stored, head);
    return stored.mean_value() * stored.size();
  }

  FE_Q<2> element{1};
  DoFHandler<2> dofs;
  FieldVector head;

private:
  void assemble() {
    TrilinosWrappers::SparsityPattern pattern(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(dofs, pattern);
    pattern.compress();
    storage.reinit(pattern);
    system.reinit(pattern);

    FEValues<2> values(element, QGauss<2>(2), update_values | update_gradients | update_JxW_values);
    std::vector<types::global_dof_index> indices(element.n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      values.reinit(cell);
      FullMatrix<double> mass(indices.size()), flow(indices.size());
      for (const unsigned int q : values.quadrature_point_indices())
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices()) {
            mass(i, j) +=
                storativity * values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
            flow(i, j) += dt * transmissivity * values.shape_grad(i, q) * values.shape_grad(j, q) *
                          values.JxW(q);
          }
      cell->get_dof_indices(indices);
      storage.add(indices, mass);
      system.add(indices, mass);
      system.add(indices, flow);
    }
    storage.compress(VectorOperation::add);
    system.compress(VectorOperation::add);
    solver.initialize(system);
  }

  TrilinosWrappers::SparseMatrix storage, system;
  SolverControl control;
  TrilinosWrappers::SolverDirect solver{control};
};

void make_mesh(Mesh &mesh, unsigned int refinements) {
  GridGenerator::subdivided_hyper_rectangle(mesh, {4, 1}, {0, 0}, {length, width});
  mesh.refine_global(refinements);
}

// Without waves, the difference of the means decays at the rate k (1 + 1/S), and the ridge at
// (k + T pi^2 / L^2) / S.
double exact_head(double x, double t) {
  const double gap = (pond_level - mean_head) * std::exp(-leakance * (1 + 1 / storativity) * t);
  const double mean = (pond_level + storativity * mean_head - gap) / (1 + storativity);
  const double decay =
      (leakance + transmissivity * std::pow(numbers::PI / length, 2)) / storativity;
  return mean + ridge * std::exp(-decay * t) * std::cos(numbers::PI * x / length);
}

void run() {
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  Mesh pond_mesh(MPI_COMM_WORLD), ground_mesh(MPI_COMM_WORLD);
  make_mesh(pond_mesh, 0);
  make_mesh(ground_mesh, 2);
  Aquifer aquifer(ground_mesh);

  tarn::Parameters parameters;
  parameters.initial_state.surface = pond_level;
  tarn::ShallowWater<2> water(pond_mesh, parameters, 4);

  // The transfer is made once. It finds which of the aquifer's cells, on whichever rank, holds each
  // of the water's points.
  const tarn::Transfer<2> transfer(water, aquifer.dofs);

  const double initial_volume = water.volume() + aquifer.volume();
  double soaked = 0, seeped = 0;
  while (water.time() < end_time) {
    // The leak at the water's points, held through the step. It is negative where water soaks in.
    std::vector<double> leak = transfer.sample(aquifer.head);
    const std::vector<double> surface = water.state().values(tarn::Quantity::surface);
    for (std::size_t p = 0; p < leak.size(); ++p)
      leak[p] = leakance * (leak[p] - surface[p]);
    water.set_mass_source(leak);
    water.advance_to(water.time() + dt);

    // The aquifer gets what the water really lost, and not what was asked of it. The two differ
    // where the bed is dry, and this way the total is kept all the same.
    const std::vector<double> gained = water.source_volumes();
    FieldVector received(aquifer.dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    transfer.distribute(gained, received);
    received *= -1;
    aquifer.step(received);
    for (const double volume : gained)
      (volume < 0 ? soaked : seeped) += std::abs(volume);
  }

  const std::vector<double> head = transfer.sample(aquifer.head);
  const std::vector<tarn::Position> points = water.state().points();
  double error = 0;
  for (std::size_t p = 0; p < head.size(); ++p)
    error = std::max(error, std::abs(head[p] - exact_head(points[p][0], end_time)));

  out << "soaked in: " << Utilities::MPI::sum(soaked, MPI_COMM_WORLD) << '\n';
  out << "seeped out: " << Utilities::MPI::sum(seeped, MPI_COMM_WORLD) << '\n';
  out << "change of the total volume: " << (water.volume() + aquifer.volume()) / initial_volume - 1
      << '\n';
  out << "error of the head: " << Utilities::MPI::max(error, MPI_COMM_WORLD) << std::endl;
}

} // namespace

int main(int argc, char **argv) {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try {
    run();
  } catch (const std::exception &error) {
    std::cerr << error.what() << std::endl;
    return 1;
  } catch (...) {
    std::cerr << "an unknown error" << std::endl;
    return 1;
  }
}
