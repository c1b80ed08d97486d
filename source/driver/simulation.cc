#include "driver/simulation.h"

#include "driver/schedule.h"
#include "grid/state_vector.h"
#include "grid/triangulation.h"
#include "input/case_file.h"
#include "input/keys.h"
#include "operator/survey.h"
#include "output/folder.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "time/runge_kutta.h"
#include "time/step_policy.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>

namespace tarn {
namespace {

double memory_needed(const Parameters &parameters, const Lattice &lattice, Integrator integrator) {
  const double records = parameters.output.maxima ? 3 * sizeof(double) : 0;
  return static_cast<double>(lattice.box().points()) *
         (bytes_per_point(parameters, lattice.dim, integrator) + records);
}

void require_room(const Parameters &parameters, const Lattice &lattice, int n_ranks) {
  const int fields = StateFields{lattice.dim, has_slopes(parameters.scheme.method)}.count();
  const double needed = memory_needed(parameters, lattice, StepPolicy(parameters, true).integrator);
  const double present = static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGE_SIZE));
  const std::string size = fmt::format("{} cells need about {:.1f} GB of memory",
                                       lattice.describe_cells(), needed / 1e9);
  if (lattice.box().points() > max_vector_size() / fields)
    throw InputError("Domain/Cells",
                     fmt::format("{}, and the indices of this Trilinos end at {} cells. Use fewer.",
                                 size, max_vector_size() / fields));
  if (needed / n_ranks > present)
    throw InputError("Domain/Cells", fmt::format("{}, and this machine has {:.1f} GB. Use fewer "
                                                 "cells or more machines.",
                                                 size, present / 1e9));
}

std::string counted(long count, const char *noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace

Simulation::Simulation(const Communicator &communicator, Parameters given)
    : communicator(communicator), parameters(std::move(given)) {
  communicator.together([&] {
    problem = std::make_unique<Problem>(parameters);
    times = output_times(parameters);
    require_room(parameters, problem->lattice, communicator.size());
    if (communicator.is_root())
      check_output_folder(parameters, data_files(parameters));
  });
  grid = make_tiled_grid(communicator.get(), problem->lattice);
  solver = make_solver(parameters, *problem, *grid);
  if (count_cells(state(), parameters.scheme.dry_depth).open == 0)
    throw InputError("Physics/Bed", "the bed has no data anywhere in the domain. Check the Domain "
                                    "and the raster's no-data value.");
  // A fault in the exact solution should show now, and not after the run.
  measure_errors(state(), problem->exact, *parameters.time.end);
  make_observers();

  const Lattice &lattice = problem->lattice;
  parameters.domain = {{lattice.lower.begin(), lattice.lower.begin() + lattice.dim},
                       {lattice.upper.begin(), lattice.upper.begin() + lattice.dim},
                       {lattice.cells.begin(), lattice.cells.begin() + lattice.dim}};
}

void Simulation::make_observers() {
  const Parameters::Output &output = parameters.output;
  if (!output.gauges.empty())
    observers.push_back(make_gauges(parameters, state()));
  if (output.formats.count(Format::vtu) > 0)
    observers.push_back(make_vtu_series(parameters));
  if (output.formats.count(Format::csv) > 0) {
    observers.push_back(make_final_table(output.directory));
    if (output.maxima)
      observers.push_back(make_maxima(parameters, *grid));
  }
}

std::string Simulation::headline() const {
  const Solver::Status &status = solver->status();
  return fmt::format("{} cells, {} with {} at CFL {}, {} precision, SIMD {}, {}",
                     problem->lattice.describe_cells(), name_of(parameters.scheme.method),
                     name_of(status.integrator), status.cfl, name_of(parameters.scheme.precision),
                     solver->instruction_set(), counted(communicator.size(), "rank"));
}

std::string Simulation::describe() const {
  const Lattice &lattice = problem->lattice;
  const Census census = count_cells(state(), parameters.scheme.dry_depth);
  std::string text = fmt::format(
      "Run:         {}\nGrid:        {}, spacing {:.6g}{} m\nCells:       {} wet, {} dry, {} "
      "solid\n",
      headline(), lattice.describe_extent(), lattice.spacing(0),
      lattice.dim == 2 ? fmt::format(" x {:.6g}", lattice.spacing(1)) : "", census.wet,
      census.open - census.wet, static_cast<double>(lattice.box().points()) - census.open);
  for (const auto &[name, quantity, unit] :
       {std::tuple("Bed:", Quantity::bed, "m"), std::tuple("Surface:", Quantity::surface, "m"),
        std::tuple("Depth:", Quantity::depth, "m"),
        std::tuple("Discharge x:", Quantity::discharge_x, "m^2/s"),
        std::tuple("Discharge y:", Quantity::discharge_y, "m^2/s")}) {
    const Range range = range_of(state(), quantity);
    if (quantity != Quantity::discharge_y || lattice.dim == 2)
      text += fmt::format("{:<13}{:.7g} to {:.7g} {}\n", name, range.least, range.greatest, unit);
  }
  return text + fmt::format(
                    "Volume:      {:.7g} m^{}\nMemory:      about {:.1f} MB in all\n"
                    "Steps:       about {:.0f} of {:.3g} s, if the speeds stay as they are\n",
                    total_volume(state()), lattice.dim + 1,
                    memory_needed(parameters, lattice, solver->status().integrator) / 1e6,
                    std::ceil(*parameters.time.end / solver->stable_step()), solver->stable_step());
}

void Simulation::advance(Progress &progress, Summary &summary) {
  const Solver::Status &status = solver->status();
  const auto notify = [&](void (Observer::*event)(const StateView &, double)) {
    for (const auto &observer : observers)
      (*observer.*event)(state(), status.time);
  };
  notify(&Observer::after_step);
  notify(&Observer::snapshot);
  progress.start(*parameters.time.end);
  for (const double time : times) {
    const long steps_before = status.steps;
    while (status.time < time && summary.failure.empty()) {
      const Solver::Status before = status;
      const Stopwatch watch;
      try {
        solver->step(time);
      } catch (const RunError &error) {
        summary.failure = error.what();
        break;
      }
      summary.stepping_seconds += watch.seconds();
      if (status.integrator != before.integrator || status.cfl != before.cfl)
        progress.say(fmt::format("Land falls dry at t = {:.6g} s: going on with {} at CFL {}",
                                 status.time, name_of(status.integrator), status.cfl));
      notify(&Observer::after_step);
      progress.update(status.time, status.steps);
    }
    if (status.steps > steps_before)
      notify(&Observer::snapshot);
  }
  notify(&Observer::finish);
}

Summary Simulation::run(Progress &progress) {
  const std::filesystem::path folder = parameters.output.directory;
  const auto record_parameters = [&] {
    write_file(folder / "parameters.prm",
               fmt::format("{} {}: every value that the run used.\n{}", record_heading,
                           TARN_VERSION, as_parameter_file(parameters)));
  };
  communicator.on_root([&] {
    prepare_output_folder(parameters);
    record_parameters();
  });
  const Solver::Status at_start = solver->status();
  progress.say(headline());
  if (const double stable = butcher_table(at_start.integrator).stable_cfl; at_start.cfl > stable)
    progress.say(fmt::format("Warning: {} is stable only up to CFL {}.",
                             name_of(at_start.integrator), stable));

  Summary summary;
  summary.volume_initial = total_volume(state());
  advance(progress, summary);
  summary.status = solver->status();
  // If the integrator changed on the way, only leaving its keys out repeats the run.
  if (summary.status.integrator == at_start.integrator && summary.status.cfl == at_start.cfl) {
    parameters.time.integrator = at_start.integrator;
    parameters.time.cfl = at_start.cfl;
    communicator.on_root(record_parameters);
  }
  summary.lattice = problem->lattice;
  summary.ranks = communicator.size();
  summary.instruction_set = solver->instruction_set();
  summary.scheme = parameters.scheme;
  summary.stepping_seconds = communicator.max(summary.stepping_seconds);
  summary.volume_final = total_volume(state());
  summary.volume_added = solver->volume_added();
  if (summary.failure.empty())
    summary.errors = measure_errors(state(), problem->exact, summary.status.time);
  communicator.on_root([&] { write_file(folder / "summary.json", as_json(summary)); });

  for (const ErrorNorms &norms : summary.errors)
    progress.say(fmt::format("Error in {}: L1 {:.4e}, L2 {:.4e}, greatest {:.4e}", norms.quantity,
                             norms.l1, norms.l2, norms.linf));
  progress.say(fmt::format("{} t = {:.8g} s after {} in {}. The results are in {}",
                           summary.failure.empty() ? "Reached" : "The last good state is at",
                           summary.status.time, counted(summary.status.steps, "step"),
                           describe_duration(summary.stepping_seconds), folder.string()));
  return summary;
}

} // namespace tarn
