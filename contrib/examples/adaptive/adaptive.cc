// A dam breaks in a channel. The host refines its mesh where the surface is steep, coarsens it
// elsewhere, and the water follows.

#include <tarn/shallow_water.h>

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_generator.h>

#include <iostream>

using Mesh = dealii::parallel::distributed::Triangulation<2>;

constexpr int finest_level = 2, points_per_cell = 4;

/// Flags the cells over which the surface changes by more than a centimetre.
void adapt(Mesh &mesh, const tarn::ShallowWater<2> &water) {
  const auto surface = water.function(tarn::Quantity::surface);
  for (const auto &cell : mesh.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    double change = 0;
    for (const unsigned int v : cell->vertex_indices())
      change = std::max(change,
                        std::abs(surface->value(cell->vertex(v)) - surface->value(cell->center())));
    if (change > 0.01 && cell->level() < finest_level)
      cell->set_refine_flag();
    else if (change < 0.002)
      cell->set_coarsen_flag();
  }
  mesh.execute_coarsening_and_refinement();
}

int main(int argc, char **argv) {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);

  // The first mesh's coarsest cells stay the coarsest that the water can have.
  Mesh mesh(MPI_COMM_WORLD);
  dealii::GridGenerator::subdivided_hyper_rectangle(mesh, {20, 2}, {-50, 0}, {50, 10});

  tarn::Parameters parameters;
  parameters.initial_state.depth = "if(x < 0, 2, 1)";
  parameters.output.gauges = {{"behind_the_bore", {5, 5}}};
  tarn::ShallowWater<2> water(mesh, parameters, points_per_cell);
  const double volume = water.volume();

  // The waves cross less than one of the finest cells between two changes of the mesh.
  water.begin_output();
  for (int n = 1; n <= 25; ++n) {
    adapt(mesh, water);
    water.follow(mesh);
    water.advance_to(0.2 * n);
  }
  water.end_output();

  const double change = water.volume() / volume - 1;
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::cout << "cells: " << mesh.n_global_active_cells() << "\nchange of the volume: " << change
              << std::endl;
}
