#include "driver/case_run.h"

#include "base/errors.h"
#include "base/threads.h"
#include "case/plugins.h"
#include "driver/command_line.h"
#include "driver/forecast.h"
#include "operator/survey.h"
#include "output/structure_series.h"
#include "parameters/keys.h"

#include <fmt/core.h>

#include <tuple>

namespace tarn {
namespace {

std::string counted(long count, const char *noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace

CaseRun::CaseRun(const Communicator &communicator, const Parameters &parameters,
                 KnownWarnings *known_warnings, Purpose purpose)
    : simulation(communicator, parameters, {}, known_warnings) {
  if (!parameters.time.end)
    throw InputError("Time/End", "the key is missing. Set the time in seconds at which to stop.");
  // A fault in the exact solution should show now, and not after the run.
  measure_errors(simulation.state(), simulation.problem().exact, *parameters.time.end);
  simulation.purpose = purpose;
  simulation.prepare_output();
}

std::string CaseRun::headline() const {
  const Parameters &parameters = simulation.parameters();
  const Solver::Status &status = simulation.solver().status();
  const int levels = parameters.refinement.levels;
  return fmt::format("{} cells{}, {} with {} at CFL {}, {} precision, SIMD {}, {} of {}",
                     simulation.problem().lattice.describe_cells(),
                     levels > 0 ? " and up to " + counted(levels, "finer level") : "",
                     traits_of(parameters.scheme.method).name, name_of(status.integrator),
                     status.cfl, name_of(parameters.scheme.precision),
                     simulation.solver().instruction_set,
                     counted(simulation.state().grid().communicator().size(), "rank"),
                     counted(thread_count(), "thread"));
}

std::string CaseRun::describe() {
  const Parameters &parameters = simulation.parameters();
  const Lattice &lattice = simulation.problem().lattice;
  const Census census = count_cells(simulation.state(), parameters.scheme.dry_depth);
  const double bytes_per_cell =
      memory_needed(parameters, lattice.dim, 1, simulation.solver().status().integrator);
  std::string text = fmt::format(
      "Run:         {}\nGrid:        {}, spacing {:.6g}{} {}\nCells:       {} wet, {} dry, {} "
      "solid\n",
      headline(), lattice.describe_extent(), lattice.spacing(0),
      lattice.dim == 2 ? fmt::format(" x {:.6g}", lattice.spacing(1)) : "",
      lattice.is_sphere() ? fmt::format("degrees, {:.6g} x {:.6g} m in the middle",
                                        lattice.length(0) / lattice.cells[0], lattice.full_width(1))
                          : "m",
      census.wet, census.open - census.wet,
      static_cast<double>(lattice.box().points()) - census.open);
  double cells = 0;
  for (int number = 0; number <= simulation.solver().finest_level(); ++number) {
    const Grid &grid = simulation.solver().level(number).view().grid();
    cells += static_cast<double>(grid.total_points());
    if (simulation.solver().has_levels())
      text += fmt::format("{:<13}{} cells of {:.4g} m at the start, about {:.1f} MB\n",
                          fmt::format("Level {}:", number), grid.total_points(),
                          grid.lattice().full_width(lattice.dim - 1),
                          bytes_per_cell * static_cast<double>(grid.total_points()) / 1e6);
  }
  for (const auto &[name, quantity, unit] :
       {std::tuple("Bed:", Quantity::bed, "m"), std::tuple("Surface:", Quantity::surface, "m"),
        std::tuple("Depth:", Quantity::depth, "m"),
        std::tuple("Discharge x:", Quantity::discharge_x, "m^2/s"),
        std::tuple("Discharge y:", Quantity::discharge_y, "m^2/s")}) {
    const Range range = range_of(simulation.state(), quantity);
    if (quantity != Quantity::discharge_y || lattice.dim == 2)
      text += fmt::format("{:<13}{:.7g} to {:.7g} {}\n", name, range.least, range.greatest, unit);
  }
  if (const Frame &frame = simulation.problem().reader.frame(); !frame.is_identity())
    text += "Projection:  " + frame.describe() + "\n";
  if (const std::string counts = count_structures(simulation.problem()); !counts.empty())
    text += "Structures:  " + counts + "\n";
  for (const auto &process : simulation.problem().processes)
    if (const std::string line = process->describe(); !line.empty())
      text += line + "\n";
  for (const std::string &warning : warnings_of(simulation.problem(), simulation.solver()))
    text += "Warning: " + warning + "\n";
  for (const Plugins::Entry &entry : simulation.problem().reader.loaded_plugins)
    text += "Plugin:      " + tarn::describe(entry);
  text +=
      fmt::format("Volume:      {:.7g} m^{}\nMemory:      about {:.1f} MB in all\n"
                  "Steps:       about {:.0f} of {:.3g} s, if the speeds stay as they are\n",
                  total_volume(simulation.state()), lattice.dim + 1, bytes_per_cell * cells / 1e6,
                  std::ceil(*parameters.time.end / simulation.solver().stable_step()),
                  simulation.solver().stable_step());
  text += "Dispersion:  " + advise_dispersion(simulation) + "\n";
  text += "Method:      " + advise_method(simulation) + "\n";
  return text + "Time:        " + forecast_time(simulation) + "\n";
}

bool CaseRun::step_to_end(Progress &progress) {
  enum Request { go_on, checkpoint, stop };
  const double end = *simulation.parameters().time.end;
  Solver::Status status = simulation.solver().status();
  progress.start(status.time, end);
  while (status.time < end) {
    // The ranks' clocks and signals differ, so they agree through the step's own reduction.
    const bool must_stop = should_stop(simulation.parameters().checkpoint.wall_time_limit);
    const bool is_due = simulation.has_passed_wall_time_interval();
    simulation.solver().request = must_stop ? stop : is_due ? checkpoint : go_on;
    try {
      simulation.step(end);
    } catch (const MeshTooLarge &) {
      simulation.write_checkpoint();
      throw;
    }
    const Solver::Status before = std::exchange(status, simulation.solver().status());
    if (status.integrator != before.integrator)
      progress.say(fmt::format("Land falls dry at t = {:.6g} s: going on with {} at CFL {}",
                               status.time, name_of(status.integrator), status.cfl));
    progress.update(status.time, status.steps);
    if (status.time >= end)
      break;
    const int request = simulation.solver().greatest_request;
    if (request != go_on || simulation.has_passed_checkpoint_interval())
      simulation.write_checkpoint();
    if (request == stop)
      return false;
    simulation.balance_load();
  }
  return true;
}

Summary CaseRun::run(Progress &progress, bool resume) {
  const Parameters &parameters = simulation.parameters();
  const std::vector<std::string> fresh = warnings_of(simulation.problem(), simulation.solver());
  const bool has_resumed = simulation.begin_output(resume);
  progress.say(headline());
  for (const auto &process : simulation.problem().processes)
    if (const std::string line = process->describe(); !line.empty())
      progress.say(line);
  if (resume)
    progress.say(has_resumed ? fmt::format("Going on from the checkpoint at t = {:.8g} s",
                                           simulation.solver().status().time)
                             : "There is no checkpoint, so the run starts afresh");
  if (!simulation.earlier_results().empty())
    progress.say("The earlier results are now in " + simulation.earlier_results().string());
  // What the checkpoint brings, such as a drain's shortfall, still grows and waits for the end.
  std::vector<std::string> early;
  for (const std::string &warning : warnings_of(simulation.problem(), simulation.solver()))
    if (std::count(fresh.begin(), fresh.end(), warning) > 0)
      progress.warn(early.emplace_back(warning));

  Summary summary;
  bool cannot_write = false;
  try {
    summary.is_stopped = !step_to_end(progress);
    const auto &[interval, wall_time_interval, wall_time_limit] = parameters.checkpoint;
    if (!summary.is_stopped && (resume || interval || wall_time_interval || wall_time_limit))
      simulation.write_checkpoint(true);
  } catch (const WriteError &error) {
    summary.failure = error.what();
    cannot_write = true;
  } catch (const RunError &error) {
    summary.failure = error.what();
  }
  progress.clear_line();
  try {
    summary = simulation.end_output(summary);
  } catch (const RunError &error) {
    if (summary.failure.empty())
      throw;
    // On a full disk the first failure says it all.
    if (cannot_write)
      throw RunError(summary.failure);
    throw RunError(summary.failure + " Then " + error.what());
  }
  for (const std::string &warning : summary.warnings)
    if (std::count(early.begin(), early.end(), warning) == 0)
      progress.warn(warning);
  for (const ErrorNorms &norms : summary.errors)
    progress.say(fmt::format("Error in {}: L1 {:.4e}, L2 {:.4e}, greatest {:.4e}", norms.quantity,
                             norms.l1, norms.l2, norms.linf));
  progress.say(fmt::format("{} t = {:.8g} s after {} in {}. The results are in {}",
                           summary.is_stopped        ? "Stopped at"
                           : summary.failure.empty() ? "Reached"
                                                     : "The last good state is at",
                           summary.status.time, counted(summary.status.steps, "step"),
                           describe_duration(summary.stepping_seconds),
                           parameters.output.directory));
  if (const auto report = std::filesystem::path(parameters.output.directory) / "report.html";
      std::filesystem::exists(report))
    progress.say("Open the report in a browser: " + report.string());
  if (summary.is_stopped)
    progress.say("A checkpoint is written. To go on, add --resume to the same command.");
  return summary;
}

} // namespace tarn
