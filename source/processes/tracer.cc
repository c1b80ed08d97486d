#include "processes/catalogue.h"

namespace tarn {
namespace {

/// A concentration that the water carries, and that nothing else changes.
class Tracer final : public GridProcess {
public:
  /// Takes its initial values, those at the boundaries and those of the sources.
  explicit Tracer(std::array<KeyedField, 3> given) : given(std::move(given)) {}

  void declare(Fields &fields) override {
    ProcessGrid &grid = ProcessGrid::of(fields);
    grid.grid.communicator().together([&] {
      grid.add({"tracer", "1", "Concentration of the tracer", ProcessField::Kind::carried,
                grid.fields.add_scalar("tracer", Saving::always), given[1], given[2]},
               given[0]);
    });
  }

  void check_host_steps() const override { refuse_host_steps(given[0].key); }

private:
  std::array<KeyedField, 3> given;
};

} // namespace

void register_tracer(ProcessCatalogue &catalogue) {
  Parameters::Tracer &tracer = catalogue.parameters.tracer;
  Measure inflow;
  inflow.follows_time = true;
  const Key initial = catalogue.add_key(
      "Tracer", "Initial", tracer.initial, {},
      "The concentration of a passive tracer at the start, in any unit. A field. There is a tracer "
      "if any key here is set, and the others are then 0.");
  const Key boundaries =
      catalogue.add_key("Tracer", "Boundaries", tracer.boundaries, inflow,
                        "Its concentration in water that enters through a boundary. A field.");
  const Key sources =
      catalogue.add_key("Tracer", "Sources", tracer.sources, inflow,
                        "Its concentration in rain and in the water of other sources. A field.");
  catalogue.add([=](ProcessSetup &setup) {
    const std::array given = {setup.reader.read(initial),
                              setup.reader.read(boundaries, Abscissa::time),
                              setup.reader.read(sources, Abscissa::time)};
    if (given[0] || given[1] || given[2])
      setup.add<Tracer>(given);
  });
}

} // namespace tarn
