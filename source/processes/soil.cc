#include "processes/catalogue.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Infiltration at a constant rate, or after Green and Ampt (1911).
class Soil final : public GridProcess {
public:
  /// Takes the conductivity, the suction and the moisture deficit.
  explicit Soil(std::array<KeyedField, 3> given) : given(std::move(given)) {}

  void declare(Fields &fields) override {
    grid = &ProcessGrid::of(fields);
    grid->grid.communicator().together([&] {
      conductivity = sample(given[0], INFINITY);
      suction = sample(given[1], INFINITY);
      deficit = sample(given[2], 1);
    });
    for (const KeyedField &field : given)
      if (field)
        grid->fields.inherit(grid->fields.find(field.key));
    soaked = &grid->fields.add_scalar("soaked", Saving::if_used);
    grid->account.infiltrated.resize(soaked->use().size());
    grid->account.counts_each_source = grid->account.counts_each_source || given[1];
  }

  Reach reach(std::size_t /*block*/) const override { return {false, false, true}; }

  /// Finds the mean rate over the step at which the ground could take water.
  void add_own_rates(const OwnRow &row) const override {
    const std::size_t first = row.first_point;
    const double *k = conductivity + first, *depth = row.depth, *supply = row.rate[0];
    double *rate = row.capacity;
    if (!given[1]) {
      std::copy_n(k, row.count, rate);
      return;
    }
    // The midpoint rule for dF/dt = K (1 + head / F), which is exact as F starts from 0.
    const double *taken = &soaked->values[first], *pull = suction + first, *room = deficit + first;
    const double dt = grid->account.step;
    for (int i = 0, count = row.count; i < count; ++i) {
      // Until water ponds the soil takes what comes, and no more (Mein and Larson 1973).
      const double head = (pull[i] + depth[i]) * room[i], offered = supply[i] + depth[i] / dt;
      const double wait = (k[i] * head / (offered - k[i]) - taken[i]) / offered;
      const double dry_time = offered > k[i] && wait > 0 && wait < dt ? wait : 0;
      const double first_part = dry_time > 0 ? offered * dry_time : 0, ponded_time = dt - dry_time;
      const double before = taken[i] + first_part;
      const double drive = k[i] * (head + before), b = before - 0.5 * k[i] * ponded_time;
      const double ponded =
          drive > 0 ? 2 * drive / (b + std::sqrt(b * b + 2 * drive * ponded_time)) : k[i];
      rate[i] = dry_time > 0 ? (first_part + ponded * ponded_time) / dt : ponded;
    }
  }

  void end_step(const Step & /*step*/) override {
    const std::vector<Block> &blocks = grid->grid.own_blocks();
    for (std::size_t b = 0; b < blocks.size(); ++b)
      if (const std::size_t first = blocks[b].first_point; grid->account.is_touched[b] != 0)
        for (std::size_t p = first; p < first + blocks[b].box.points(); ++p)
          soaked->values[p] += grid->account.infiltrated[p];
  }

  /// The ground is still dry if the checkpoint's run had no soil.
  void persist(Memory & /*memory*/) override { soaked->use(); }

  void check_host_steps() const override {
    if (given[1])
      refuse_host_steps(given[1].key);
  }

private:
  const double *sample(const KeyedField &field, double most) const {
    if (!field)
      return nullptr;
    const Lattice &lattice = grid->grid.lattice();
    double *values = grid->fields.add<PointArray<double>>(field.key, 1, Saving::never).use().data();
    grid->grid.for_each_own_point([&](const Index &point, const Location &at) {
      if (grid->fields.is_kept(at.offset(1, 0)))
        return;
      const double value = field.checked(lattice.centre(point), 0, lattice);
      if (value < 0 || value > most)
        throw InputError(field.key, fmt::format("the value is {:.6g} at {}. Give {}.", value,
                                                lattice.describe(lattice.centre(point)),
                                                most == 1 ? "a share from 0 to 1" : "0 or more"));
      values[at.offset(1, 0)] = std::isnan(value) ? 0 : value;
    });
    return values;
  }

  std::array<KeyedField, 3> given;
  ProcessGrid *grid = nullptr;
  const double *conductivity = nullptr, *suction = nullptr, *deficit = nullptr;
  PointArray<double> *soaked = nullptr; // the depth that each point has taken so far
};

} // namespace

void register_soil(ProcessCatalogue &catalogue) {
  Parameters::Infiltration &soil = catalogue.parameters.infiltration;
  const Measure suction = {
      "m",
      {-HUGE_VAL, 3, "Soils have 0.01 to 1.6 m. Name the unit, as in \", units=mm\"."},
      {{"Pa", 1 / (9.80665 * water_density)}}};
  const std::array keys = {
      catalogue.add_key(
          "Infiltration", "Rate", soil.rate,
          water_rate(5e-3, "Sand takes about 0.0001 m/s. Name the unit, as in \", units=mm/h\"."),
          "The rate in m/s at which the ground takes water where there is some; for Green and "
          "Ampt's law, the saturated conductivity. A field."),
      catalogue.add_key(
          "Infiltration", "Suction", soil.suction, suction,
          "The suction head at the wetting front in m, for Green and Ampt's law. A field."),
      catalogue.add_key("Infiltration", "Moisture deficit", soil.moisture_deficit, {"m^3/m^3"},
                        "The porosity less the initial water content, for that law. A field.")};
  catalogue.add([keys](ProcessSetup &setup) {
    std::array<KeyedField, 3> given;
    for (int n = 0; n < 3; ++n)
      given[n] = setup.reader.read_steady(keys[n]);
    for (const KeyedField &needed : given)
      if ((given[1] || given[2]) && !needed)
        throw InputError(given[given[1] ? 1 : 2].key,
                         "Green and Ampt's law needs " + needed.key + " too. Set it.");
    if (!given[0].is_zero())
      setup.add<Soil>(given);
  });
}

} // namespace tarn
