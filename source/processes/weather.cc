// The keys of the weather, the Coriolis force, a given stress and the gradient of the air pressure.

#include "processes/weather.h"

#include "case/bindings.h"
#include "processes/field_process.h"

namespace tarn {
namespace {

/// Its slopes come by the chain rule, since differences of its rates would cost an order.
class Coriolis final : public FieldProcess {
public:
  explicit Coriolis(const KeyedField &field)
      : FieldProcess(field, 0, PaddedField::Beyond::by_formula) {}

  Reach reach(std::size_t /*block*/) const override {
    Reach own;
    own.has_own_rates = own.has_own_slopes = !values->is_zero();
    return own;
  }

private:
  void add_own_rates(const OwnRow &row) const override {
    const double *f = values->row(grid->layout.offset(row.block, 0, row.j));
    const auto turn = [&](const double *factor, const std::array<const double *, 2> &q,
                          double *rate_x, double *rate_y) {
      for (int i = 0; i < row.count; ++i)
        rate_x[i] += factor[i] * q[1][i];
      for (int i = 0; i < row.count; ++i)
        rate_y[i] -= factor[i] * q[0][i];
    };
    turn(f, row.discharge, row.rate[1], row.rate[2]);
    for (int a = 0; row.slopes != nullptr && a < 2; ++a) {
      auto &[q, rate] = row.slopes[a];
      turn(f, {q[0].data(), q[1].data()}, rate[0].data(), rate[1].data());
      if (values->is_uniform())
        continue;
      const int step = a == 0 ? 1 : grid->layout.pitch(row.block);
      std::array<double, max_block_width> slope;
      for (int i = 0; i < row.count; ++i)
        slope[i] = twelve_slopes(f + i, step) / 12;
      turn(slope.data(), row.discharge, rate[0].data(), rate[1].data());
    }
  }
};

class WindStress final : public FieldProcess {
public:
  WindStress(const KeyedField &field, int axis, const Parameters &parameters)
      : FieldProcess(field), axis(axis), water(parameters) {}

private:
  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const double *stress = values_on(row);
    const StressOnWater own = water;
    double *rate = axis == 0 ? rates.discharge_x : rates.discharge_y;
    for (int i = 0; i < row.count; ++i)
      rate[i] += own.rate(stress[i], row.depth[i]);
  }

  int axis;
  StressOnWater water;
};

class AirPressure final : public FieldProcess {
public:
  explicit AirPressure(const KeyedField &field)
      : FieldProcess(field, NAN, PaddedField::Beyond::continued) {}

  Reach reach(std::size_t block) const override {
    return values->is_uniform() ? Reach() : FieldProcess::reach(block);
  }

private:
  void add_rates(const Row &row, const Source::Rates &rates) const override {
    add_pressure_rates(*grid, values_on(row), row, rates);
  }
};

/// Reads a force that has a part along y, which a case in 1D cannot have.
KeyedField read_2d_force(const FieldReader &reader, const Key &key, Abscissa unnamed) {
  KeyedField field = reader.read(key, unnamed);
  if (reader.domain().dim == 1 && !field.is_zero())
    throw InputError(field.key, "the case is 1D, so nothing flows along y. Remove the key, or make "
                                "the case 2D with periodic sides.");
  return field;
}

} // namespace

void add_pressure_rates(const ProcessGrid &grid, const double *pressure, const Process::Row &row,
                        const Source::Rates &rates) {
  const Lattice &lattice = grid.grid.lattice();
  const double j = (row.y - lattice.lower[1]) / lattice.spacing(1) - 0.5,
               density = grid.reader.parameters().physics.density;
  for (int a = 0; a < lattice.dim; ++a) {
    const double factor = 1 / (12 * density * lattice.width(a, j));
    const int step = a == 0 ? 1 : grid.layout.pitch(GridRow::of(row).block);
    double *rate = a == 0 ? rates.discharge_x : rates.discharge_y;
    for (int i = 0; i < row.count; ++i) {
      // Where a file has no data there is no gradient.
      const double difference = twelve_slopes(pressure + i, step);
      rate[i] -= factor * row.depth[i] * (std::isnan(difference) ? 0 : difference);
    }
  }
}

void register_weather(ProcessCatalogue &catalogue) {
  Parameters::Physics &physics = catalogue.parameters.physics;
  const Measure rotation = {
      "1/s", {-1e-3, 1e-3, "The Earth's is 1.46e-4*sin(latitude). Give that, not the latitude."}};
  Measure stress = {
      "Pa",
      {-25, 25,
       "A hurricane's is about 15 Pa. If this is the wind's speed, give it as Wind x and Wind y."},
      {},
      {{"m/s", "That is the wind's speed, not its stress. Give it as Wind x and Wind y."}}};
  Measure speed = {
      "m/s",
      {-90, 90, "The strongest hurricanes have about 90 m/s. Check the unit."},
      {},
      {{"Pa",
        "That is the wind's stress, not its speed. Give it as Wind stress x and Wind stress y."}}};
  Measure pressure = {"Pa", {-2e5, 2e5, "The air's is about 101000 Pa. Check the unit."}};
  pressure.suspect_band = {850, 1100, "That looks like hectopascals. If so, add \", units=hPa\"."};
  stress.follows_time = speed.follows_time = pressure.follows_time = true;

  const Key coriolis =
      catalogue.add_key("Physics", "Coriolis", physics.coriolis, rotation,
                        "The parameter f in 1/s, positive in the north. A field. Left out: none on "
                        "the plane, and the Earth's on the sphere.");
  const Key stress_x = catalogue.add_key("Physics", "Wind stress x", physics.wind_stress[0], stress,
                                         "The stress on the surface along x, in Pa. A field.");
  const Key stress_y = catalogue.add_key("Physics", "Wind stress y", physics.wind_stress[1], stress,
                                         "The same along y.");
  const Key air = catalogue.add_key("Physics", "Air pressure", physics.air_pressure, pressure,
                                    "In Pa. Only its gradient counts. A field.");
  const Key wind_x =
      catalogue.add_key("Physics", "Wind x", physics.wind[0], speed,
                        "The wind along x, 10 m above the water, in m/s. Garratt's drag law turns "
                        "it into a stress, which adds to Wind stress x. A field.");
  const Key wind_y =
      catalogue.add_key("Physics", "Wind y", physics.wind[1], speed, "The same along y.");
  catalogue.keys.push_back({"Physics", "Storm", bind::plugin_calls(physics.storm),
                            "\"file: NAME\": a cyclone's track as ATCF, HURDAT2, GeoClaw's storm "
                            "file or a table. Holland's wind and pressure add to those of the "
                            "other keys. \", storm=NAME\" chooses among several, by name or id."});
  catalogue.add([=](ProcessSetup &setup) {
    const FieldReader &reader = setup.reader;
    const KeyedField f = read_2d_force(reader, coriolis, Abscissa::y);
    const std::array stresses = {reader.read(stress_x, Abscissa::time),
                                 read_2d_force(reader, stress_y, Abscissa::time)};
    const std::array wind = {reader.read(wind_x, Abscissa::time),
                             read_2d_force(reader, wind_y, Abscissa::time)};
    const KeyedField p = reader.read(air);
    std::optional<StormPath> storm;
    if (const std::string text = trim(reader.parameters().physics.storm); !text.empty())
      blaming(StormPath::key, [&] { storm.emplace(text, reader, f); });
    if (!f.is_zero())
      setup.add<Coriolis>(f);
    for (int a = 0; a < 2; ++a)
      if (!stresses[a].is_zero())
        setup.add<WindStress>(stresses[a], a, reader.parameters());
    if (!p.is_zero())
      setup.add<AirPressure>(p);
    if (storm || !wind[0].is_zero() || !wind[1].is_zero())
      setup.processes.push_back(make_wind(wind, storm));
    setup.rotation = reader.domain().is_sphere() && !f ? earths_rotation : 0;
    setup.has_weather =
        setup.has_weather || stresses[0] || stresses[1] || p || wind[0] || wind[1] || storm;
    setup.tilts_surface = setup.tilts_surface || setup.has_weather || f || setup.rotation != 0;
  });
}

} // namespace tarn
