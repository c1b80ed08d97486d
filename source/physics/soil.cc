#include "physics/soil.h"

#include <fmt/core.h>

#include <cmath>

namespace tarn {
namespace {

std::vector<double> sample(const KeyedField &field, const Grid &grid, double most) {
  std::vector<double> values;
  values.reserve(grid.own_points());
  for (const Block &block : grid.own_blocks())
    for (int j = 0; j < block.box.size[1]; ++j)
      for (int i = 0; i < block.box.size[0]; ++i) {
        const Position position = grid.lattice().centre(block.to_global(i, j));
        const double value = field.checked(position, 0, grid.lattice());
        if (value < 0 || value > most)
          throw InputError(field.key, fmt::format("the value is {:.6g} at {}. Give {}.", value,
                                                  grid.lattice().describe(position),
                                                  most == 1 ? "a share from 0 to 1" : "0 or more"));
        values.push_back(std::isnan(value) ? 0 : value);
      }
  return values;
}

} // namespace

SoilFields::SoilFields(const FieldReader &reader) {
  const Parameters::Infiltration &given = reader.parameters().infiltration;
  conductivity = reader.read_steady("Infiltration/Rate", given.rate);
  suction = reader.read_steady("Infiltration/Suction", given.suction);
  deficit = reader.read_steady("Infiltration/Moisture deficit", given.moisture_deficit);
  for (const KeyedField *needed : {&conductivity, &suction, &deficit})
    if ((suction || deficit) && !*needed)
      throw InputError(suction ? suction.key : deficit.key,
                       "Green and Ampt's law needs " + needed->key + " too. Set it.");
}

Soil::Soil(const SoilFields &fields, const Grid &grid)
    : soaked(grid.own_points()), conductivity(sample(fields.conductivity, grid, INFINITY)) {
  if (!fields.suction)
    return;
  suction = sample(fields.suction, grid, INFINITY);
  deficit = sample(fields.deficit, grid, 1);
}

void Soil::capacity(std::size_t first, int count, const double *depth, const double *supply,
                    double dt, double *rate) const {
  const double *k = &conductivity[first];
  if (suction.empty()) {
    std::copy_n(k, count, rate);
    return;
  }
  // The midpoint rule for dF/dt = K (1 + head / F), which is exact as F starts from 0.
  const double *taken = &soaked[first], *pull = &suction[first], *room = &deficit[first];
  for (int i = 0; i < count; ++i) {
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

} // namespace tarn
