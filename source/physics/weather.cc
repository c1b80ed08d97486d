#include "physics/weather.h"

#include "physics/rate.h"

namespace tarn {
namespace {

/// A forcing that is made of one field.
class FieldForcing : public Forcing {
public:
  explicit FieldForcing(KeyedField field, double missing = 0,
                        PaddedField::Beyond beyond = PaddedField::Beyond::nearest)
      : field(std::move(field)), missing(missing), beyond(beyond) {}

  void attach(const PaddedLayout &layout, const IsOpen & /*is_open*/) final {
    everywhere = layout.grid.lattice().box();
    layout.grid.communicator().together(
        [&] { values.emplace(field, layout, missing, beyond).update(0); });
  }

  void prepare(double time) override { values->update(time); }

  std::vector<double> knots() const final {
    return field.depends_on_position() ? field.field->knots().value_or(std::vector<double>())
                                       : std::vector<double>();
  }

  bool acts_on(std::size_t /*block*/) const override { return !values->is_zero(); }
  Box unsteady_points() const override { return field.depends_on_time() ? everywhere : Box(); }

protected:
  KeyedField field;
  std::optional<PaddedField> values;

private:
  double missing;
  PaddedField::Beyond beyond;
  Box everywhere;
};

class Rain final : public FieldForcing {
public:
  explicit Rain(const KeyedField &field) : FieldForcing(field), rate(field) {}

  void begin_step(const Step &step) override { rate.begin_step(step.from, step.to); }

  void prepare(double time) override {
    if (values->is_uniform())
      values->set(rate({}, time));
    else
      values->update(time);
  }

  bool is_uniform() const override { return values->is_uniform(); }
  bool is_rain() const override { return true; }

private:
  void add_to_row(const PaddedRow &row, const Rates &rates) const override {
    const double *rain = values->row(row.offset);
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += rain[i];
  }

  Rate rate;
};

class Coriolis final : public FieldForcing {
public:
  using FieldForcing::FieldForcing;

  Box unsteady_points() const override { return {}; }

private:
  void add_to_row(const PaddedRow &row, const Rates &rates) const override {
    const double *f = values->row(row.offset);
    for (int i = 0; i < row.count; ++i)
      rates.discharge_x[i] += f[i] * row.discharge_y[i];
    for (int i = 0; i < row.count; ++i)
      rates.discharge_y[i] -= f[i] * row.discharge_x[i];
  }
};

class WindStress final : public FieldForcing {
public:
  WindStress(const KeyedField &field, int axis, const Parameters &parameters)
      : FieldForcing(field), axis(axis), full_depth(1e4 * parameters.scheme.dry_depth),
        scale(1 / (parameters.physics.density * full_depth)) {}

private:
  // The full stress would drive a film at any speed.
  void add_to_row(const PaddedRow &row, const Rates &rates) const override {
    const double *stress = values->row(row.offset), limit = full_depth, factor = scale;
    double *rate = axis == 0 ? rates.discharge_x : rates.discharge_y;
    for (int i = 0; i < row.count; ++i)
      rate[i] += stress[i] * factor * std::min(row.depth[i], limit);
  }

  int axis;
  double full_depth, scale;
};

class AirPressure final : public FieldForcing {
public:
  AirPressure(const KeyedField &field, const Lattice &lattice, double density)
      : FieldForcing(field, NAN, PaddedField::Beyond::continued),
        dim(lattice.dim), scale{1 / (12 * density * lattice.spacing(0)),
                                1 / (12 * density * lattice.spacing(1))} {}

  bool acts_on(std::size_t /*block*/) const override { return !values->is_uniform(); }

private:
  void add_to_row(const PaddedRow &row, const Rates &rates) const override {
    for (int a = 0; a < dim; ++a) {
      const double *pressure = values->row(row.offset), factor = scale[a];
      const int step = a == 0 ? 1 : row.pitch;
      double *rate = a == 0 ? rates.discharge_x : rates.discharge_y;
      for (int i = 0; i < row.count; ++i) {
        // Where a file has no data there is no gradient.
        const double difference = 8 * (pressure[i + step] - pressure[i - step]) -
                                  (pressure[i + 2 * step] - pressure[i - 2 * step]);
        rate[i] -= factor * row.depth[i] * (std::isnan(difference) ? 0 : difference);
      }
    }
  }

  int dim;
  std::array<double, 2> scale;
};

} // namespace

std::vector<std::shared_ptr<Forcing>> make_weather(const FieldReader &reader,
                                                   const Lattice &lattice) {
  const Parameters &parameters = reader.parameters();
  const Parameters::Physics &physics = parameters.physics;
  std::vector<std::shared_ptr<Forcing>> forcings;
  const auto read = [&](const char *key, const Field &given, bool needs_2d, Abscissa unnamed) {
    const KeyedField field = reader.read(key, given, unnamed);
    if (needs_2d && lattice.dim == 1 && !field.is_zero())
      throw InputError(key, "the case is 1D, so nothing flows along y. Remove the key, or make the "
                            "case 2D with periodic sides.");
    return field.is_zero() ? KeyedField() : field;
  };

  if (const auto rain = read("Physics/Rain", physics.rain, false, Abscissa::time))
    forcings.push_back(std::make_shared<Rain>(rain));
  if (const auto coriolis = read("Physics/Coriolis", physics.coriolis, true, Abscissa::y))
    forcings.push_back(std::make_shared<Coriolis>(coriolis));
  for (int a = 0; a < 2; ++a)
    if (const auto stress = read(a == 0 ? "Physics/Wind stress x" : "Physics/Wind stress y",
                                 physics.wind_stress[a], a == 1, Abscissa::time))
      forcings.push_back(std::make_shared<WindStress>(stress, a, parameters));
  if (const auto pressure = read("Physics/Air pressure", physics.air_pressure, false, Abscissa::x))
    forcings.push_back(std::make_shared<AirPressure>(pressure, lattice, physics.density));
  return forcings;
}

} // namespace tarn
