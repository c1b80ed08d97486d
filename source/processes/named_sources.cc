// Makes what Physics/Sources names, and wraps a user's Source or Process as one of Tarn's own.

#include "base/errors.h"
#include "case/bindings.h"
#include "case/plugin_arguments.h"
#include "processes/catalogue.h"

#include <fmt/core.h>

namespace tarn {
namespace {

constexpr const char *sources_key = "Physics/Sources";

/// Nothing is known of where a user's code acts, so every point takes part in every sweep.
class UsersSource : public GridProcess {
public:
  explicit UsersSource(std::shared_ptr<const Source> source) : source(std::move(source)) {}

  void declare(Fields &fields) override { grid = &ProcessGrid::of(fields); }
  Reach reach(std::size_t /*block*/) const final {
    return {true, false, false, true, grid->grid.lattice().box()};
  }
  void add_rates(const Row &row, const Source::Rates &rates) const override {
    source->add(row, row.time, rates);
  }

protected:
  ProcessGrid *grid = nullptr;

private:
  std::shared_ptr<const Source> source;
};

/// Keeps the ranks together if the user's code throws, and checks the fields that it has changed.
class UsersProcess final : public UsersSource {
public:
  explicit UsersProcess(std::shared_ptr<Process> process)
      : UsersSource(nullptr), process(std::move(process)) {}

  void declare(Fields &fields) override {
    for (const GridProcess *other = coarser; other != nullptr; other = other->coarser)
      if (static_cast<const UsersProcess *>(other)->process == process)
        throw InputError(sources_key, "two levels of the mesh were given the same Process, which "
                                      "would mix their fields. Let its factory make a new one.");
    UsersSource::declare(fields);
    communicator.emplace(grid->grid.communicator().get());
    first_field = grid->declared.size();
    communicator->together(
        [&] { blaming(sources_key, [&] { call_foreign([&] { process->declare(fields); }); }); });
    end_field = grid->declared.size();
  }

  /// Tarn measures a state by a step of no length, of which a user need not hear.
  void begin_step(const Step &step) override {
    if (step.end > step.start)
      call(step.start, [&] { process->begin_step(step); });
  }

  void add_rates(const Row &row, const Source::Rates &rates) const override {
    process->add_rates(row, rates);
  }

  void end_step(const Step &step) override {
    call(step.end, [&] { process->end_step(step); });
    for (std::size_t f = first_field; f < end_field; ++f)
      if (grid->declared[f].kind == ProcessField::Kind::bed_change)
        return grid->move_bed(step.end);
  }

  void persist(Memory &memory) override {
    communicator->together_or_abort([&] { call_foreign([&] { process->persist(memory); }); });
  }

  void check_host_steps() const override { refuse_host_steps(sources_key); }

private:
  template <typename Work>
  void call(double time, const Work &work) {
    communicator->together_or_abort([&] {
      try {
        call_foreign(work);
      } catch (const InputError &error) {
        throw RunError(error.what());
      }
      for (std::size_t f = first_field; f < end_field; ++f)
        check(grid->declared[f], time);
    });
  }

  void check(const ProcessField &field, double time) const {
    PointArray<double> &array = field.array;
    array.has_changed = true;
    if (const std::size_t size = array.values.size(); array.use().size() != size)
      throw RunError("a process has resized its field " + field.name + ". Change only its values.");
    if (std::all_of(array.values.begin(), array.values.end(),
                    [](double v) { return std::isfinite(v); }))
      return;
    const Lattice &lattice = grid->grid.lattice();
    grid->grid.for_each_own_point([&](const Index &point, const Location &at) {
      double &value = array.values[at.offset(1, 0)];
      if (std::isfinite(value))
        return;
      // The water's bed and surface are NaN at solid points, and so is all that is made of them.
      const int b = grid->grid.find_own(point);
      if (!grid->is_solid(b, grid->grid.own_blocks()[b].to_local(point)))
        throw RunError(fmt::format("the field {} is no longer finite at t = {:.8g} s, {}. Mend its "
                                   "process, which may divide by the depth of dry land.",
                                   field.name, time, lattice.describe(lattice.centre(point))));
      value = 0;
    });
  }

  std::shared_ptr<Process> process;
  std::optional<Communicator> communicator;   // Its barriers must not meet the process's messages.
  std::size_t first_field = 0, end_field = 0; // among those that are declared
};

std::shared_ptr<GridProcess> make_named(const FieldReader &reader, const PluginCall &call) {
  using Factory = Plugins::Factory<std::shared_ptr<Process>>;
  if (!std::holds_alternative<Factory>(reader.find_plugin("source", call.name).make))
    return std::make_shared<UsersSource>(
        make_plugin<std::shared_ptr<Source>>(reader, sources_key, call));
  const auto process = make_plugin<std::shared_ptr<Process>>(reader, sources_key, call);
  const auto own = std::dynamic_pointer_cast<GridProcess>(process);
  return own ? own : std::make_shared<UsersProcess>(process);
}

} // namespace

void register_named_sources(ProcessCatalogue &catalogue) {
  catalogue.keys.push_back(
      {"Physics", "Sources", bind::plugin_calls(catalogue.parameters.physics.sources),
       "Separated by semicolons: \"inflow: FLOW, circle=(x, y, radius)\", \"drain: FLOW, "
       "over=file: "
       "POLYGONS\", with flows in m^3/s that may vary in time, and plugins that are sources or "
       "processes."});
  catalogue.add([](ProcessSetup &setup) {
    const Parameters::Physics &physics = setup.reader.parameters().physics;
    for (const auto &source : physics.source_objects)
      setup.add<UsersSource>(source);
    std::map<std::string, int> counts;
    for (const std::string &text : split_items(physics.sources))
      blaming(sources_key, [&] {
        const PluginCall call(text);
        setup.processes.push_back(make_named(setup.reader, call));
        setup.processes.back()->name = fmt::format("{} {}", call.name, ++counts[call.name]);
      });
  });
}

} // namespace tarn
