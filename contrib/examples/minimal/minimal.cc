// The smallest host: a hump of water spreads through an L-shaped basin.

#include <tarn/shallow_water.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <iostream>

int main(int argc, char **argv) {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  // The mesh is the host's own. Any mesh of equal, axis-aligned cells will do, refined or not.
  dealii::parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
  dealii::GridGenerator::hyper_L(mesh, -10, 10);
  mesh.refine_global(3);

  // A field is a number, an expression, a file or a dealii::Function. Boundaries are walls.
  tarn::Parameters parameters;
  parameters.physics.bed = -1;
  parameters.initial_state.surface = "0.2*exp(-((x+4)^2 + (y+4)^2)/2)";

  // Each cell holds 4 x 4 grid points. The results go to output/, for ParaView.
  tarn::ShallowWater<2> water(mesh, parameters, 4);
  water.begin_output();
  water.advance_to(3);
  water.end_output();

  const double volume = water.volume();
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "volume: " << volume << std::endl;
}
