#include "driver/case_run.h"

#include "base/threads.h"
#include "input/keys.h"
#include "input/plugins.h"
#include "operator/survey.h"
#include "time/runge_kutta.h"

#include <fmt/core.h>

#include <cmath>
#include <tuple>

namespace tarn {
namespace {

std::string counted(long count, const char *noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace

CaseRun::CaseRun(const Communicator &communicator, const Parameters &parameters)
    : simulation(communicator, parameters) {
  if (!parameters.time.end)
    throw InputError("Time/End", "the key is missing. Set the time in seconds at which to stop.");
  // A fault in the exact solution should show now, and not after the run.
  measure_errors(simulation.state(), simulation.problem().exact, *parameters.time.end);
  simulation.prepare_output();
}

std::string CaseRun::headline() const {
  const Parameters &parameters = simulation.parameters();
  const Solver::Status &status = simulation.solver().status();
  return fmt::format("{} cells, {} with {} at CFL {}, {} precision, SIMD {}, {} of {}",
                     simulation.problem().lattice.describe_cells(),
                     name_of(parameters.scheme.method), name_of(status.integrator), status.cfl,
                     name_of(parameters.scheme.precision), simulation.solver().instruction_set(),
                     counted(simulation.state().grid().communicator().size(), "rank"),
                     counted(thread_count(), "thread"));
}

std::vector<std::string> CaseRun::warnings() const {
  std::vector<std::string> lines;
  const Solver::Status &status = simulation.solver().status();
  if (const double stable = butcher_table(status.integrator).stable_cfl; status.cfl > stable)
    lines.push_back(fmt::format("Warning: {} is stable only up to CFL {}.",
                                name_of(status.integrator), stable));

  for (const std::string &note : simulation.problem().reader.frame().notes)
    lines.push_back("Warning: " + note);
  return lines;
}

std::string CaseRun::describe() const {
  const Parameters &parameters = simulation.parameters();
  const Lattice &lattice = simulation.problem().lattice;
  const Census census = count_cells(simulation.state(), parameters.scheme.dry_depth);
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
    const Range range = range_of(simulation.state(), quantity);
    if (quantity != Quantity::discharge_y || lattice.dim == 2)
      text += fmt::format("{:<13}{:.7g} to {:.7g} {}\n", name, range.least, range.greatest, unit);
  }
  if (const Frame &frame = simulation.problem().reader.frame(); !frame.is_identity())
    text += "Projection:  " + frame.describe() + "\n";
  for (const std::string &warning : warnings())
    text += warning + "\n";
  for (const Plugins::Entry &entry : simulation.problem().reader.loaded_plugins)
    text += "Plugin:      " + tarn::describe(entry);
  return text +
         fmt::format("Volume:      {:.7g} m^{}\nMemory:      about {:.1f} MB in all\n"
                     "Steps:       about {:.0f} of {:.3g} s, if the speeds stay as they are\n",
                     total_volume(simulation.state()), lattice.dim + 1,
                     memory_needed(parameters, lattice.dim, lattice.box().points(),
                                   simulation.solver().status().integrator) /
                         1e6,
                     std::ceil(*parameters.time.end / simulation.solver().stable_step()),
                     simulation.solver().stable_step());
}

Summary CaseRun::run(Progress &progress) {
  Solver::Status status = simulation.solver().status();
  const double end = *simulation.parameters().time.end;
  simulation.begin_output();
  progress.say(headline());
  for (const std::string &warning : warnings())
    progress.say(warning);

  std::string failure;
  progress.start(end);
  try {
    while (status.time < end) {
      const Solver::Status before = status;
      simulation.step(end);
      status = simulation.solver().status();
      if (status.integrator != before.integrator)
        progress.say(fmt::format("Land falls dry at t = {:.6g} s: going on with {} at CFL {}",
                                 status.time, name_of(status.integrator), status.cfl));
      progress.update(status.time, status.steps);
      simulation.balance_load();
    }
  } catch (const RunError &error) {
    failure = error.what();
  }

  progress.clear_line();
  Summary summary = simulation.end_output(failure);
  for (const ErrorNorms &norms : summary.errors)
    progress.say(fmt::format("Error in {}: L1 {:.4e}, L2 {:.4e}, greatest {:.4e}", norms.quantity,
                             norms.l1, norms.l2, norms.linf));
  progress.say(fmt::format("{} t = {:.8g} s after {} in {}. The results are in {}",
                           summary.failure.empty() ? "Reached" : "The last good state is at",
                           summary.status.time, counted(summary.status.steps, "step"),
                           describe_duration(summary.stepping_seconds),
                           simulation.parameters().output.directory));
  return summary;
}

} // namespace tarn
