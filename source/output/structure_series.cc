#include "output/structure_series.h"

#include "operator/problem.h"
#include "output/flow_series.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

class StructureSeries final : public GridObserver {
public:
  StructureSeries(const Parameters &parameters, const std::vector<std::string> &names,
                  Solver &solver)
      : solver(solver), identity(fmt::to_string(fmt::join(names, "; "))),
        series(parameters.output, "structures", names, solver.view().grid().communicator()) {}

  void persist(const StateView & /*state*/, Archive &archive) override {
    archive.require_same("Structures", identity);
    series.persist(archive);
    last = solver.status();
  }
  void reopen_files() override { series.reopen(); }

private:
  void add_level(int number) {
    ExactSum *sums = series.passed.data();
    for (const auto &process : solver.level(number).problem_of_level().processes)
      if (const std::vector<Structure> *own = process->structures()) {
        process->add_passed_volumes(sums);
        sums += own->size();
      }
  }

  void on_level_step(const StateView &level, double /*time*/) override {
    add_level(level.grid().level());
  }

  /// Nothing has passed on the way to the first state, or to one that a host has set.
  void on_step(const StateView & /*state*/, double time) override {
    const bool has_stepped = last && solver.status().steps == last->steps + 1;
    if (has_stepped)
      add_level(0);
    else
      series.passed.assign(series.passed.size(), {});
    series.add_step(time, last ? time - last->time : 0, has_stepped);
    last = solver.status();
  }

  void on_snapshot(const StateView & /*state*/, double /*time*/) override { series.flush(); }
  void on_finish(const StateView & /*state*/, double /*time*/) override { series.finish(); }

  Solver &solver;
  std::string identity;
  FlowSeries series;
  std::optional<Solver::Status> last;
};

} // namespace

std::vector<const Structure *> structures_of(const Problem &problem) {
  std::vector<const Structure *> all;
  for (const auto &process : problem.processes)
    if (const std::vector<Structure> *own = process->structures())
      for (const Structure &structure : *own)
        all.push_back(&structure);
  require_own_names(all);
  return all;
}

std::string count_structures(const Problem &problem) {
  std::map<std::string, std::size_t> counts;
  for (const Structure *structure : structures_of(problem))
    ++counts[structure->kind];
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto &[kind, count] : counts)
    parts.push_back(fmt::format("{} {}{}", count, kind, count == 1 ? "" : "s"));
  return fmt::to_string(fmt::join(parts, ", "));
}

std::unique_ptr<GridObserver> make_structure_series(const Parameters &parameters, Solver &solver) {
  std::vector<std::string> names;
  for (const Structure *structure : structures_of(solver.problem_of_level()))
    names.push_back(structure->name);
  return names.empty() ? nullptr : std::make_unique<StructureSeries>(parameters, names, solver);
}

} // namespace tarn
