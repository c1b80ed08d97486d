// Prints the slope of the bed in the raster that it is given, and whether assertions are on.

#include <tarn/shallow_water.h>

#include <cstdio>

int main(int argc, char **argv) {
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try {
    tarn::Parameters parameters;
    parameters.physics.bed = std::string("file: ") + argv[1];
    dealii::Triangulation<2> mesh;
    tarn::make_mesh(mesh, parameters);
    const tarn::ShallowWater<2> water(mesh, parameters);
    const auto bed = water.function(tarn::Quantity::bed);
    std::printf("slope: %.15g\n", bed->gradient(mesh.begin_active()->center())[0]);
    std::printf("cells: %u\n", mesh.n_active_cells());
#ifdef DEBUG
    std::puts("assertions: 1");
#endif
  } catch (const std::exception &error) {
    std::puts(error.what());
    return 1;
  }
}
