#include "output/maxima.h"

#include "base/threads.h"
#include "output/level_of_rest.h"

#include <fmt/format.h>

namespace tarn {

Maxima::Maxima(const Problem &problem, const Grid &grid, FieldSet &fields)
    : problem(problem), grid(grid),
      wet_depth(problem.parameters.output.wet_depth.value_or(problem.parameters.scheme.dry_depth)),
      arrival_height(problem.parameters.output.arrival_height),
      depth(fields.add_record("greatest depth", NAN)),
      surface(fields.add_record("greatest surface", NAN)),
      speed_squared(fields.add_record("greatest squared speed", NAN)),
      hazard_squared(fields.add_record("greatest squared hazard", NAN)),
      arrival_time(fields.add_record("arrival time", NAN)) {
  if (arrival_height)
    waiting_surface = fields.add_record("surface before the arrival", NAN).data();
}

void Maxima::persist(const StateView & /*state*/, Archive &archive) {
  if (arrival_height && archive.is_loading() && !archive.has("Output/Arrival height"))
    throw InputError("Output/Arrival height",
                     "the checkpoint's run had none, so earlier arrivals are unknown. Remove the "
                     "key, or run without --resume.");
  if (arrival_height || archive.has("Output/Arrival height"))
    archive.require_same("Output/Arrival height",
                         arrival_height ? fmt::to_string(*arrival_height) : "");
  // A run that began without a level of rest goes on without, since its files have no room for it.
  if (archive.is_loading() ? archive.has("level of rest") : rest.has_value()) {
    double level = rest.value_or(0);
    archive.value("level of rest", level);
    rest = level;
  }
  has_begun = true;
}

void Maxima::note_departures(const WaterRow<double> &water, std::size_t first, int count,
                             double time) {
  double *waiting = &waiting_surface[first], *arrival = &arrival_time[first];
  for (int i = 0; !has_begun && i < count; ++i)
    if (!std::isnan(arrival[i])) {
      waiting[i] = water.level[i] + water.rise[i];
      arrival[i] = NAN;
    }
  const double height = *arrival_height;
  for (int i = 0; i < count; ++i) {
    const bool departs = std::abs(water.level[i] + water.rise[i] - waiting[i]) >= height;
    arrival[i] = departs ? time : arrival[i];
    waiting[i] = departs ? NAN : waiting[i];
  }
}

void Maxima::record_row(const StateView &state, int block, const Index &first, int count,
                        double time) {
  const std::size_t at = grid.own_blocks()[block].number(first);
  const MaximaRow records = {&surface[at], &depth[at], &speed_squared[at], &hazard_squared[at],
                             &arrival_time[at]};
  StateView::RowInPlace row;
  if (state.grid().lattice().dim == 2)
    row = state.row_in_place(block, first);
  if (const auto *floats = std::get_if<WaterRow<float>>(&row); floats != nullptr && !arrival_height)
    return raise_maxima(*floats, count, wet_depth, time, records);

  static constexpr std::array<double, max_block_width> zeros{};
  std::array<double, max_block_width> eta, h, qx, qy;
  if (!std::holds_alternative<WaterRow<double>>(row)) {
    state.read(Quantity::surface, block, first, count, eta.data());
    state.read(Quantity::depth, block, first, count, h.data());
    state.read(Quantity::discharge_x, block, first, count, qx.data());
    state.read(Quantity::discharge_y, block, first, count, qy.data());
    row = WaterRow<double>{zeros.data(), eta.data(), h.data(), qx.data(), qy.data()};
  }
  const auto &water = std::get<WaterRow<double>>(row);
  raise_maxima(water, count, wet_depth, time, records);
  if (arrival_height)
    note_departures(water, at, count, time);
}

void Maxima::on_step(const StateView &state, double time) {
  if (!has_begun)
    rest = find_level_of_rest(problem, state);
  const std::vector<Block> &blocks = grid.own_blocks();
  share_out(blocks.size(), thread_count(), [&](std::size_t item, int /*worker*/) {
    const int b = static_cast<int>(item);
    const auto [nx, ny] = blocks[b].box.size;
    for (int j = 0; j < ny; ++j)
      if (const Span span = has_begun ? state.changed_points(b, j) : Span{0, nx}; !span.empty())
        record_row(state, b, {span.first, j}, span.size(), time);
  });
  has_begun = true;
}

std::vector<Layer> Maxima::layers() const {
  const auto column = [this](const std::vector<double> &records, bool squared) -> Column<double> {
    return [this, &records, squared](int block, const Index &first, int count, double *values) {
      const double *record = &records[grid.own_blocks()[block].number(first)];
      for (int i = 0; i < count; ++i)
        values[i] = squared ? std::sqrt(record[i]) : record[i] + 0.0;
    };
  };
  std::vector<Layer> all = {
      {"max_surface", "Highest surface", "m", column(surface, false)},
      {"max_depth", "Greatest depth", "m", column(depth, false)},
      {"max_speed", "Greatest speed", "m s-1", column(speed_squared, true)},
      {"arrival_time", "Arrival time", "s", column(arrival_time, false)},
      {"hazard", "Greatest depth times speed", "m2 s-1", column(hazard_squared, true)}};
  if (rest)
    all.push_back({"max_height", "Greatest height above rest", "m",
                   [highest = all[0].column, level = *rest](int block, const Index &first,
                                                            int count, double *values) {
                     highest(block, first, count, values);
                     for (int i = 0; i < count; ++i)
                       values[i] -= level;
                   }});
  return all;
}

} // namespace tarn
