// The drag of the wind, and the wind and pressure of a storm.

#include "processes/storm_field.h"
#include "processes/weather.h"

namespace tarn {
namespace {

/// Garratt's (1977) law. Powell et al. (2003) found that the drag levels off in hurricanes.
double drag_coefficient(double speed) {
  return std::min(0.75e-3 + 0.067e-3 * speed, 2.5e-3);
}

class Wind final : public GridProcess {
public:
  Wind(std::array<KeyedField, 2> given, std::optional<StormPath> path)
      : given(std::move(given)), path(std::move(path)) {}

  void declare(Fields &fields) override {
    grid = &ProcessGrid::of(fields);
    grid->grid.communicator().together([&] {
      for (int a = 0; a < 2; ++a)
        wind[a].emplace(given[a], grid->layout).update(0);
    });
    if (path)
      storm.emplace(*path, grid->layout);
  }

  void begin_stage(double time) override {
    for (std::optional<PaddedField> &part : wind)
      part->update(time);
    if (storm)
      storm->update(time);
  }

  Reach reach(std::size_t block) const override {
    Reach own;
    own.has_rates = !wind[0]->is_zero() || !wind[1]->is_zero() || has_storm(block);
    if (given[0].depends_on_time() || given[1].depends_on_time()) {
      own.unsteady = grid->grid.lattice().box();
    } else if (has_storm(block)) {
      // The pressure's differences reach two points further.
      const auto &[first, size] = storm->extent(block);
      own.unsteady = {{first[0] - 2, first[1] - 2}, {size[0] + 4, size[1] + 4}};
    }
    return own;
  }

  std::vector<double> knots() const override {
    std::vector<double> all;
    for (const KeyedField &part : given)
      if (const auto own = part.depends_on_position() ? part.field->knots() : std::nullopt)
        all.insert(all.end(), own->begin(), own->end());
    return all;
  }

private:
  bool has_storm(std::size_t block) const { return storm && storm->extent(block).points() > 0; }

  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const GridRow &place = GridRow::of(row);
    const int count = row.count;
    std::array<double, max_block_width + 2> u, v;
    std::copy_n(wind[0]->row(place.offset), count, u.begin());
    std::copy_n(wind[1]->row(place.offset), count, v.begin());
    if (has_storm(place.block)) {
      const StormField::Row own = storm->row(place.block, place.offset);
      for (int i = 0; i < count; ++i) {
        u[i] += own.wind_x[i];
        v[i] += own.wind_y[i];
      }
      add_pressure_rates(*grid, own.pressure, row, rates);
    }
    const StressOnWater water(grid->reader.parameters());
    const double *depth = row.depth;
    double *rate_x = rates.discharge_x, *rate_y = rates.discharge_y;
    for (int i = 0; i < count; ++i) {
      const double speed = std::sqrt(u[i] * u[i] + v[i] * v[i]),
                   factor = water.rate(air_density * drag_coefficient(speed) * speed, depth[i]);
      rate_x[i] += factor * u[i];
      rate_y[i] += factor * v[i];
    }
  }

  std::array<KeyedField, 2> given;
  std::optional<StormPath> path;
  const ProcessGrid *grid = nullptr;
  std::array<std::optional<PaddedField>, 2> wind;
  std::optional<StormField> storm;
};

} // namespace

std::shared_ptr<GridProcess> make_wind(const std::array<KeyedField, 2> &wind,
                                       const std::optional<StormPath> &storm) {
  return std::make_shared<Wind>(wind, storm);
}

} // namespace tarn
