#include "case/rate.h"
#include "processes/field_process.h"

namespace tarn {
namespace {

class Rain final : public FieldProcess {
public:
  explicit Rain(const KeyedField &field) : FieldProcess(field), rate(field), jumps(knots()) {
    if (std::adjacent_find(jumps.begin(), jumps.end()) == jumps.end())
      jumps.clear();
  }

  void begin_step(const Step &step) override {
    rate.begin_step(step.start, step.end);
    if (!jumps.empty())
      average(step.start, step.end);
  }

  void begin_stage(double time) override {
    if (values->is_uniform())
      values->set(rate({}, time));
    else if (jumps.empty())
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
    const double *rain = mean.empty() ? values_on(row) : &mean[GridRow::of(row).offset];
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += rain[i];
  }

private:
  /// A stage at a jump must not see the other side, so all stages get the mean over the step.
  void average(double from, double to) {
    mean.clear();
    auto jump = std::upper_bound(jumps.begin(), jumps.end(), from);
    if (jump == jumps.end() || *jump >= to)
      return values->update(0.5 * (from + to));
    // Tarn's own steps end at the jumps, but a host's need not.
    mean.resize(grid->layout.size());
    for (double start = from; start < to; jump = std::upper_bound(jump, jumps.end(), start)) {
      const double stop = jump == jumps.end() ? to : std::min(*jump, to);
      values->update(0.5 * (start + stop));
      const double *part = values->row(0);
      for (std::size_t n = 0; n < mean.size(); ++n)
        mean[n] += (stop - start) / (to - from) * part[n];
      start = stop;
    }
  }

  Rate rate;
  std::vector<double> jumps; // the knots of totals that vary in space
  std::vector<double> mean;  // over a step that holds a jump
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
