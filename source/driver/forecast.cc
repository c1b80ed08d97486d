#include "driver/forecast.h"

#include "base/threads.h"
#include "driver/progress.h"
#include "operator/survey.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Returns the share of the open cells that are dry, or have a film that is nothing to the relief.
double land_share(const Simulation &simulation) {
  const Range bed = range_of(simulation.state(), Quantity::bed);
  const Census census =
      count_cells(simulation.state(), std::max(simulation.parameters().scheme.dry_depth,
                                               1e-4 * (bed.greatest - bed.least)));
  return 1 - census.wet / census.open;
}

/// Steps until `end`, or for about `budget` seconds. Returns the mean seconds of a step.
double time_steps(Simulation &simulation, double end, double budget) {
  const Communicator &communicator = simulation.state().grid().communicator();
  const Stopwatch watch;
  double seconds = 0, steps = 0;
  for (; seconds < budget && simulation.solver().status().time < end; ++steps) {
    simulation.step(end);
    seconds = communicator.max(watch.seconds());
  }
  return seconds / std::max(steps, 1.0);
}

/// Times the case's scheme on one block of moving water. Returns a core's seconds for one cell.
double time_wet_cell(const Simulation &simulation) {
  const Parameters &given = simulation.parameters();
  const Communicator &communicator = simulation.state().grid().communicator();
  Parameters pond;
  pond.scheme.method = given.scheme.method;
  pond.scheme.precision = given.scheme.precision;
  pond.time.integrator = simulation.solver().status().integrator;
  pond.domain.cells = simulation.problem().lattice.dim == 2 ? std::vector{max_block_width, 40}
                                                            : std::vector{max_block_width};
  pond.domain.upper_corner.assign(pond.domain.cells.begin(), pond.domain.cells.end());
  pond.physics.manning = 0.03;
  pond.physics.equations = given.physics.equations;
  pond.initial_state.depth = "1 + 0.1*cos(x/4)";
  double seconds = 0;
  communicator.together([&] {
    Simulation trial(Communicator(MPI_COMM_SELF), pond);
    seconds = time_steps(trial, HUGE_VAL, 0.05) /
              static_cast<double>(trial.state().grid().total_points());
  });
  return communicator.max(seconds);
}

/// Returns the step of a flood on this terrain, whose waves the present water may not have yet.
double step_of_flood(const Simulation &simulation) {
  // In m/s. Friction keeps most floods below the second, however far they fall.
  constexpr double slowest = 1, fastest = 10;
  const KernelSettings &scheme = simulation.problem().scheme;
  const double fall = range_of(simulation.state(), Quantity::surface).greatest -
                      range_of(simulation.state(), Quantity::bed).least;
  const double speed = std::clamp(std::sqrt(2 * scheme.gravity * fall), slowest, fastest);
  return simulation.solver().status().cfl * scheme.unit_step(std::array{speed, speed});
}

} // namespace

std::string advise_method(const Simulation &simulation) {
  const Parameters::Scheme &scheme = simulation.parameters().scheme;
  const auto with_keys = [](const std::string &advice, bool is_set, const char *options) {
    return advice + (is_set ? ". The case has that." : fmt::format(". Add {}", options));
  };
  const double land = land_share(simulation);
  if (land == 0 || (land < 0.5 && simulation.problem().lattice.is_sphere()))
    return with_keys("hweno in double precision suits flow that stays wet everywhere, and waves "
                     "that travel far",
                     scheme.method == Method::hweno && scheme.precision != Precision::single,
                     "--set Scheme/Method=hweno --set Scheme/Precision=double");
  return with_keys(
      fmt::format(
          "muscl in single precision suits it, as {:.3g}% is land and shores set the error{}",
          100 * land,
          land < 0.5 ? ", unless waves travel far over open water, which needs hweno" : ""),
      scheme.method == Method::muscl && scheme.precision == Precision::single,
      "--set Scheme/Method=muscl --set Scheme/Precision=single");
}

std::string forecast_time(Simulation &simulation) {
  const Grid &grid = simulation.state().grid();
  const Solver &solver = simulation.solver();
  const double end = *simulation.parameters().time.end;
  const double open_cells = count_cells(simulation.state(), 0).open;
  const double flood_step = land_share(simulation) > 0 ? step_of_flood(simulation) : HUGE_VAL;
  double step_seconds = 0;
  try {
    step_seconds = time_steps(simulation, end, 0.2);
  } catch (const std::runtime_error &error) {
    return std::string("unknown, as the first steps fail: ") + error.what();
  }

  const double rest = end - solver.status().time;
  const double so_far = step_seconds * static_cast<double>(solver.status().steps);
  const double as_now = so_far + step_seconds * std::ceil(rest / solver.stable_step());
  // Dry land and still water cost nothing yet.
  const double cores =
      grid.communicator().sum(static_cast<double>(threads_for(grid.own_blocks().size())));
  const double wet_step_seconds =
      std::max(step_seconds, time_wet_cell(simulation) * open_cells / cores);
  const double all_wet =
      so_far + wet_step_seconds * std::ceil(rest / std::min(solver.stable_step(), flood_step));
  const auto words = [](double seconds) { return describe_duration(std::max(seconds, 0.1)); };
  if (all_wet < 1.5 * std::max(as_now, 0.1))
    return fmt::format("about {} of steps, if the speeds stay as they are", words(as_now));
  return fmt::format("from about {} of steps if the flow stays as it starts, to about {} if all "
                     "cells get wet and move",
                     words(as_now), words(all_wet));
}

} // namespace tarn
