#pragma once

#include "output/mosaic.h"

namespace tarn {

/// Calls `write` for each array of a snapshot, with a zero of its type, its name and a function
/// that returns its columns on a level. Two columns make a vector.
template <typename Write>
void for_each_vtu_field(const StateView &state, const Write &write) {
  const auto of = [](Quantity quantity) -> LevelColumn {
    return [quantity](const StateView &level) { return open_column(level, quantity); };
  };
  const auto field = [&](auto zero, const char *name, const std::vector<LevelColumn> &columns) {
    write(zero, name, [&](const StateView &level) {
      std::vector<Column<double>> all;
      all.reserve(columns.size());
      for (const LevelColumn &column : columns)
        all.push_back(column(level));
      return all;
    });
  };
  field(double(), "bed", {of(Quantity::bed)});
  field(double(), "surface", {of(Quantity::surface)});
  field(float(), "depth", {of(Quantity::depth)});
  field(float(), "discharge_x", {of(Quantity::discharge_x)});
  if (state.grid().lattice().dim == 2)
    field(float(), "discharge_y", {of(Quantity::discharge_y)});
  field(float(), "velocity", {of(Quantity::velocity_x), of(Quantity::velocity_y)});
  for (std::size_t n = 0; n < state.process_fields().size(); ++n)
    field(float(), state.process_fields()[n].name.c_str(), {[n](const StateView &level) {
            return open_column(level, column_of(level, level.process_fields()[n]));
          }});
}

} // namespace tarn
