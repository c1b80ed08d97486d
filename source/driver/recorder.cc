#include "driver/recorder.h"

#include "base/foreign_error.h"
#include "base/threads.h"
#include "input/case_file.h"
#include "input/keys.h"
#include "input/plugin_arguments.h"
#include "input/text.h"
#include "operator/survey.h"
#include "output/folder.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "report/report.h"

#include <fmt/core.h>

namespace tarn {

Recorder::Recorder(const Problem &problem, Solver &solver)
    : problem(problem), solver(solver), communicator(solver.view().grid().communicator()),
      for_plugins(communicator.get()), used(problem.parameters), schedule(used) {
  const Lattice &lattice = problem.lattice;
  if (problem.reader.frame().is_identity())
    used.domain = {{lattice.lower.begin(), lattice.lower.begin() + lattice.dim},
                   {lattice.upper.begin(), lattice.upper.begin() + lattice.dim},
                   {lattice.cells.begin(), lattice.cells.begin() + lattice.dim}};
  communicator.together([&] {
    FieldReader reader = problem.reader;
    if (needs_maxima(used.output))
      observers.push_back(maxima = std::make_shared<Maxima>(used, solver.view().grid()));
    auto observations = blaming("Output/Observations", [&] { return read_observations(reader); });
    if (used.output.formats.count(Format::report) > 0)
      observers.push_back(
          report = std::make_shared<Report>(problem, solver, *maxima, std::move(observations)));
    else if (!observations.empty())
      reader.frame().notes.emplace_back(
          "only the report shows Output/Observations. Add report to Output/Formats.");
    std::vector<std::string> calls = blaming("Plugins", [&] {
      return add_standard_observers(reader.plugins, used, reader.frame(), solver, maxima.get());
    });
    for (const std::string &call : split(used.output.observers, ';'))
      if (!call.empty() && std::count(calls.begin(), calls.end(), PluginCall(call).name) == 0)
        calls.push_back(call);
    for (const std::string &call : calls)
      observers.push_back(make_plugin<std::shared_ptr<Observer>>(reader, "Output/Observers", call));
    observers.insert(observers.end(), used.output.observer_objects.begin(),
                     used.output.observer_objects.end());
    if (communicator.is_root())
      check_output_folder(used.output.directory, data_files(used));
  });
}

void Recorder::write_parameters() const {
  write_file(std::filesystem::path(used.output.directory) / "parameters.prm",
             fmt::format("{} {}: every value that the run used.\n{}", record_heading, TARN_VERSION,
                         as_parameter_file(used)));
}

void Recorder::notify(void (Observer::*event)(const State &, double)) {
  is_broken = true;
  for (const auto &observer : observers) {
    const auto call = [&] { (*observer.*event)(solver.view(), solver.status().time); };
    if (dynamic_cast<GridObserver *>(observer.get()) != nullptr)
      call();
    else
      for_plugins.together_or_abort([&] { call_foreign(call); });
  }
  is_broken = false;
}

void Recorder::begin() {
  communicator.on_root([&] { write_parameters(); });
  at_start = solver.status();
  initial_volume = total_volume(solver.view());
  added_before = solver.volume_added();
  if (problem.tracer.is_on()) {
    initial_tracer = total_tracer(solver.view());
    tracer_before = solver.tracer_added();
  }
  next_snapshot = at_start.time;
  observe();
}

double Recorder::next_stop(double limit) const {
  // A step of the length of a rounding error would gain nothing.
  return next_snapshot < limit * (1 - 1e-12) ? next_snapshot : limit;
}

void Recorder::observe() {
  notify(&Observer::after_step);
  if (const double time = solver.status().time; time >= next_snapshot * (1 - 1e-12)) {
    notify(&Observer::snapshot);
    last_snapshot = time;
    next_snapshot = schedule.next_after(time);
  }
}

void Recorder::take_snapshot() {
  if (solver.status().time > last_snapshot)
    notify(&Observer::snapshot);
  last_snapshot = solver.status().time;
}

void Recorder::persist(Archive &archive) {
  for (const Key &key : keys_of(used))
    if (key.full_name() == "Output/Formats" || key.full_name() == "Output/Maxima")
      archive.require_same(key.full_name(), key.value.get());
  archive.value("initial volume", initial_volume);
  archive.value("volume added before the output", added_before);
  archive.value("initial tracer", initial_tracer);
  archive.value("tracer added before the output", tracer_before);
  archive.value("last snapshot", last_snapshot);
  bool kept_integrator = has_kept_integrator();
  archive.value("kept integrator", kept_integrator);
  if (archive.is_loading()) {
    at_start = kept_integrator ? solver.status() : Solver::Status();
    next_snapshot = schedule.next_after(solver.status().time);
  }
  is_broken = true;
  for (const auto &observer : observers)
    if (auto *own = dynamic_cast<GridObserver *>(observer.get()))
      own->persist(solver.view(), archive);
  is_broken = false;
}

void Recorder::resume() {
  communicator.on_root([&] {
    write_parameters();
    for (const auto &observer : observers)
      if (auto *own = dynamic_cast<GridObserver *>(observer.get()))
        own->reopen_files();
  });
}

bool Recorder::has_kept_integrator() const {
  return solver.status().integrator == at_start.integrator && solver.status().cfl == at_start.cfl;
}

void Recorder::fill_in(Summary &summary) const {
  summary.status = solver.status();
  summary.warnings = warnings_of(problem, solver);
  summary.lattice = problem.lattice;
  summary.ranks = communicator.size();
  summary.instruction_set = solver.instruction_set();
  summary.scheme = used.scheme;

  summary.volume_initial = initial_volume;
  summary.volume_final = total_volume(solver.view());
  summary.volume_added = solver.volume_added() - added_before;
  if (problem.tracer.is_on())
    summary.tracer = {initial_tracer, total_tracer(solver.view()),
                      solver.tracer_added() - tracer_before};
  summary.projection = problem.reader.frame().describe();
  summary.threads = thread_count();

  summary.halo = solver.halo_traffic();
  if (summary.failure.empty())
    summary.errors = measure_errors(solver.view(), problem.exact, summary.status.time);
}

void Recorder::end(Summary &summary) {
  if (!summary.is_stopped && !is_broken) {
    take_snapshot();
    notify(&Observer::finish);
  }
  fill_in(summary);

  // If the integrator changed on the way, only leaving its keys out repeats the run.
  if (has_kept_integrator()) {
    used.time.integrator = at_start.integrator;
    used.time.cfl = at_start.cfl;
  }
  if (report && !is_broken)
    report->write(summary, used);
  communicator.on_root([&] {
    write_parameters();
    write_file(std::filesystem::path(used.output.directory) / "summary.json", as_json(summary));
  });
}

} // namespace tarn
