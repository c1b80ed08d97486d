#include "driver/recorder.h"

#include "base/errors.h"
#include "base/threads.h"
#include "case/plugin_arguments.h"
#include "operator/finest_state.h"
#include "operator/survey.h"
#include "output/folder.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "output/structure_series.h"
#include "parameters/case_file.h"
#include "parameters/keys.h"
#include "report/report.h"
#include "text/text.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Wraps a user's Observer, and keeps the ranks together if it throws.
class UsersObserver final : public GridObserver {
public:
  UsersObserver(std::shared_ptr<Observer> observer, const Communicator &communicator)
      : observer(std::move(observer)), communicator(communicator) {}

private:
  void on_step(const StateView &state, double time) override {
    call(&Observer::after_step, state, time);
  }
  void on_snapshot(const StateView &state, double time) override {
    call(&Observer::snapshot, state, time);
  }
  void on_finish(const StateView &state, double time) override {
    call(&Observer::finish, state, time);
  }

  void call(void (Observer::*event)(const State &, double), const StateView &state, double time) {
    if (!finest)
      finest.emplace(state);
    communicator.together_or_abort(
        [&] { call_foreign([&] { (*observer.*event)(*finest, time); }); });
  }

  std::shared_ptr<Observer> observer;
  const Communicator &communicator;
  std::optional<FinestState> finest;
};

} // namespace

Recorder::Recorder(const Problem &problem, Solver &solver, Purpose purpose, Plugged earlier)
    : problem(problem), solver(solver), communicator(solver.view().grid().communicator()),
      for_plugins(communicator.get()), plugged(std::move(earlier)), used(problem.parameters),
      schedule(used) {
  const Lattice &lattice = problem.lattice;
  if (problem.reader.frame().is_identity())
    used.domain = {{lattice.lower.begin(), lattice.lower.begin() + lattice.dim},
                   {lattice.upper.begin(), lattice.upper.begin() + lattice.dim},
                   {lattice.cells.begin(), lattice.cells.begin() + lattice.dim},
                   used.domain.geometry,
                   used.domain.radius};
  communicator.together([&] {
    FieldReader reader = problem.reader;
    const bool maps_for_study = purpose == Purpose::study_with_maps && lattice.dim == 2;
    if (needs_maxima(used.output) || maps_for_study)
      observers.push_back(maxima = std::make_shared<Maxima>(problem, solver));
    const OutputPlaces places(used.output, reader.frame(), lattice.dim);
    // A structure has the columns of a section.
    OutputPlaces observed = places;
    for (const Structure *structure : structures_of(problem))
      observed.sections.push_back({structure->name, {}});
    auto observations =
        blaming("Output/Observations", [&] { return read_observations(reader, observed); });
    if (used.output.formats.count(Format::report) > 0)
      observers.push_back(report = std::make_shared<Report>(problem, solver, *maxima, places,
                                                            std::move(observations)));
    else if (!observations.empty() && purpose == Purpose::alone)
      problem.warnings.emplace_back(
          "only the report shows Output/Observations. Add report to Output/Formats.");
    if (maps_for_study)
      for (const auto &observer : make_maps_for_study(used.output, reader.frame(), solver, *maxima))
        observers.push_back(observer);
    std::set<std::string> standard;
    for (const auto &[name, observer] : make_standard_observers(used, reader.frame(), problem.sides,
                                                                places, solver, maxima.get())) {
      observers.push_back(observer);
      if (name.empty())
        continue;
      standard.insert(name);
      // A user's plugin of that name would be passed over in silence, so it is refused.
      blaming("Plugins", [&, name = name] {
        reader.plugins.add({name, "", {}, Plugins::Factory<std::shared_ptr<Observer>>()});
      });
    }
    constexpr const char *key = "Output/Observers";
    if (plugged.empty())
      for (const std::string &call : split_items(used.output.observers))
        if (blaming(key, [&] { return standard.count(PluginCall(call).name) == 0; }))
          plugged.push_back(make_plugin<std::shared_ptr<Observer>>(reader, key, call));
    for (const auto &observer : plugged)
      observers.push_back(std::make_shared<UsersObserver>(observer, for_plugins));
    for (const auto &observer : used.output.observer_objects)
      observers.push_back(std::make_shared<UsersObserver>(observer, for_plugins));
    if (communicator.is_root())
      check_output_folder(used.output, data_files(used));
  });
}

void Recorder::write_parameters() const {
  write_file(std::filesystem::path(used.output.directory) / "parameters.prm",
             fmt::format("{} {}: every value that the run used.\n{}", record_heading, TARN_VERSION,
                         as_parameter_file(used)));
}

template <typename... Parameter, typename... Argument>
void Recorder::notify(void (GridObserver::*event)(Parameter...), const Argument &...arguments) {
  is_broken = true;
  for (const auto &observer : observers)
    (*observer.*event)(arguments...);
  is_broken = false;
}

void Recorder::notify(void (GridObserver::*event)(const StateView &, double)) {
  notify(event, solver.view(), solver.status().time);
}

void Recorder::after_level_step(int level) {
  const Solver &own = solver.level(level);
  notify(&GridObserver::on_level_step, own.view(), own.status().time);
}

void Recorder::before_remesh(const Mesh &next) {
  notify(&GridObserver::before_remesh, solver.view(), next);
}

void Recorder::after_remesh() {
  notify(&GridObserver::after_remesh);
}

void Recorder::begin() {
  communicator.on_root([&] { write_parameters(); });
  at_start = solver.status();
  initial_volume = total_volume(solver.view()) - solver.volume_resampled();
  added_before = solver.volume_added();
  if (solver.view().tracer() != nullptr) {
    initial_tracer = total_tracer(solver.view());
    tracer_before = tracer_added(solver.view());
  }
  next_snapshot = at_start.time;
  solver.watcher = this;
  observe();
}

double Recorder::next_stop(double limit) const {
  // A step of the length of a rounding error would gain nothing.
  return next_snapshot < limit * (1 - 1e-12) ? next_snapshot : limit;
}

void Recorder::observe() {
  notify(&GridObserver::on_step);
  if (const double time = solver.status().time; time >= next_snapshot * (1 - 1e-12)) {
    notify(&GridObserver::on_snapshot);
    last_snapshot = time;
    next_snapshot = schedule.next_after(time);
  }
}

void Recorder::take_snapshot() {
  if (solver.status().time > last_snapshot)
    notify(&GridObserver::on_snapshot);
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
    observer->persist(solver.view(), archive);
  for (int number = 0; number <= solver.finest_level(); ++number) {
    Solver &level = solver.level(number);
    archive.on_level(level.view().grid(), [&] { level.fields().persist(archive, true); });
  }
  is_broken = false;
}

void Recorder::resume() {
  solver.watcher = this;
  communicator.on_root([&] {
    write_parameters();
    for (const auto &observer : observers)
      observer->reopen_files();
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
  summary.instruction_set = solver.instruction_set;
  summary.scheme = used.scheme;

  for (int level = 0; solver.has_levels() && level <= solver.finest_level(); ++level)
    summary.cells_of_levels.push_back(solver.level(level).view().grid().total_points());

  summary.volume_resampled = solver.volume_resampled();
  summary.volume_initial = initial_volume + summary.volume_resampled;
  summary.volume_final = total_volume(solver.view());
  summary.volume_added = solver.volume_added() - added_before;
  if (solver.view().tracer() != nullptr)
    summary.tracer = {initial_tracer, total_tracer(solver.view()),
                      tracer_added(solver.view()) - tracer_before};
  summary.projection = problem.reader.frame().describe();
  if (maxima)
    summary.level_of_rest = maxima->level_of_rest();
  summary.threads = thread_count();

  summary.halo = solver.halo_traffic;
  if (summary.failure.empty())
    summary.errors = measure_errors(solver.view(), problem.exact, summary.status.time);
}

void Recorder::end(Summary &summary) {
  if (!summary.is_stopped && !is_broken) {
    take_snapshot();
    notify(&GridObserver::on_finish);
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
