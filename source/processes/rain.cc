#include "case/rate.h"
#include "processes/field_process.h"

namespace tarn {
namespace {

class Rain final : public FieldProcess {
public:
  explicit Rain(const KeyedField &field) : FieldProcess(field), rate(field) {}

  void begin_step(const Step &step) override { rate.begin_step(step.start, step.end); }

  void begin_stage(double time) override {
    if (values->is_uniform())
      values->set(rate({}, time));
    else
      values->update(time);
  }

  Reach reach(std::size_t block) const override {
    Reach result = FieldProcess::reach(block);
    result.is_uniform = values->is_uniform();
    result.adds_water = result.has_rates;
    return result;
  }

  std::optional<double> even_supply() const override {
    return values->is_uniform() && *values->row(0) >= 0 ? std::optional(*values->row(0))
                                                        : std::nullopt;
  }

  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const double *rain = values_on(row);
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += rain[i];
  }

private:
  Rate rate;
};

} // namespace

void register_rain(ProcessCatalogue &catalogue) {
  Measure measure = water_rate(1e-3, "The heaviest rain on record is below 0.001 m/s. Name the "
                                     "unit, as in \", units=mm/h\".");
  measure.follows_time = true;
  const Key key =
      catalogue.add_key("Physics", "Rain", catalogue.parameters.physics.rain, measure,
                        "In m/s, or as in \"36, units=mm/h\". Negative for evaporation. A field.");
  catalogue.add([key](ProcessSetup &setup) {
    if (const KeyedField rain = setup.reader.read(key, Abscissa::time); !rain.is_zero())
      setup.add<Rain>(rain);
  });
}

} // namespace tarn
