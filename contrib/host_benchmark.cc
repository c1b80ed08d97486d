// Runs a case on a p4est mesh, as a host would, and times its steps and a two-way exchange.
// Usage: host_benchmark CASE.prm OUTPUT POINTS_PER_CELL ["Section/Key=value"]...

#include <tarn/transfer.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/timer.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/fe/fe_q.h>

#include <iostream>
#include <locale>

using namespace dealii;

namespace {

tarn::Parameters read_case(const std::vector<std::string> &words) {
  tarn::Parameters parameters;
  ParameterHandler handler;
  parameters.declare(handler);
  handler.parse_input(words.at(1));
  for (std::size_t n = 4; n < words.size(); ++n) {
    const std::size_t slash = words[n].find('/');
    handler.enter_subsection(words[n].substr(0, slash));
    handler.parse_input_from_string("set " + words[n].substr(slash + 1));
    handler.leave_subsection();
  }
  parameters.output.directory = words.at(2);
  return parameters;
}

/// The least time of an exchange: the depth to a bilinear field, a source from that field, and the
/// volume that it gave back to a load vector.
double time_exchange(tarn::ShallowWater<2> &water, const Triangulation<2> &mesh) {
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_Q<2>(1));
  const tarn::Transfer<2> transfer(water, dofs);
  TrilinosWrappers::MPI::Vector field(dofs.locally_owned_dofs(), MPI_COMM_WORLD), load(field);
  double least = std::numeric_limits<double>::infinity();
  for (int repeat = 0; repeat < 7; ++repeat) {
    water.step();
    const Timer timer;
    transfer.interpolate(tarn::Quantity::depth, field);
    field *= -1e-3;
    water.set_mass_source(transfer.sample(field));
    transfer.distribute(water.source_volumes(), load);
    least = std::min(least, timer.wall_time());
  }
  return least;
}

} // namespace

int main(int argc, char **argv) {
  const std::vector<std::string> words(argv, argv + argc);
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  try {
    // As a program with a graphical interface does.
    std::locale::global(std::locale(std::getenv("LOCPATH") == nullptr ? "C" : ""));
    const tarn::Parameters parameters = read_case(words);
    const int points_per_cell = std::stoi(words.at(3));
    parallel::distributed::Triangulation<2> mesh(MPI_COMM_WORLD);
    tarn::make_mesh(mesh, parameters, points_per_cell);

    tarn::ShallowWater<2> water(mesh, parameters, points_per_cell);
    water.begin_output();
    const Timer timer;
    water.advance_to(parameters.time.end.value());
    const double advance = timer.wall_time();
    water.end_output();
    const double exchange = time_exchange(water, mesh);
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << advance << ' ' << exchange << std::endl;
  } catch (const std::exception &error) {
    std::cerr << error.what() << std::endl;
    return 1;
  } catch (...) {
    return 1;
  }
}
