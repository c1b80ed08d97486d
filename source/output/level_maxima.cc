#include "output/level_maxima.h"

#include "base/threads.h"

namespace tarn {
namespace {

// The first five are in the order of MaximaRow.
constexpr std::array record_names = {"greatest surface", "greatest depth", "greatest squared speed",
                                     "greatest squared hazard", "arrival time"};
constexpr const char *waiting_name = "surface before the arrival", *began_wet_name = "began wet";

} // namespace

void LevelMaxima::declare(const Parameters &parameters, bool has_levels, FieldSet &fields) {
  for (const char *name : record_names)
    fields.add_level_record(name);
  if (parameters.output.arrival_height)
    fields.add_level_record(waiting_name);
  if (has_levels)
    fields.add_level_record(began_wet_name);
}

LevelMaxima::LevelMaxima(const Parameters &parameters, bool has_levels, const StateView &state,
                         const FieldSet &fields)
    : state(state), wet_depth(parameters.output.wet_depth.value_or(parameters.scheme.dry_depth)),
      arrival_height(parameters.output.arrival_height) {
  const auto array = [&](const char *name) { return fields.find(name).values.data(); };
  all = {array(record_names[0]), array(record_names[1]), array(record_names[2]),
         array(record_names[3]), array(record_names[4])};
  waiting_surface = arrival_height ? array(waiting_name) : nullptr;
  began_wet = has_levels ? array(began_wet_name) : nullptr;
}

void LevelMaxima::note_departures(const WaterRow<double> &water, std::size_t first, int count,
                                  double time, bool is_first) {
  double *waiting = &waiting_surface[first], *arrival = all.arrival_time + first;
  for (int i = 0; is_first && i < count; ++i)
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

void LevelMaxima::record_row(int block, const Index &first, int count, double time, bool is_first) {
  const std::size_t at = state.grid().own_blocks()[block].number(first);
  const MaximaRow records = {all.surface + at, all.depth + at, all.speed_squared + at,
                             all.hazard_squared + at, all.arrival_time + at};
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
    note_departures(water, at, count, time, is_first);
}

void LevelMaxima::record(double time, bool is_first) {
  const std::vector<Block> &blocks = state.grid().own_blocks();
  const std::vector<char> &covered = state.covered();
  const int workers =
      state.grid().level() == 0 ? thread_count() : threads_for(state.grid().own_points() / 8192);
  share_out(blocks.size(), workers, [&](std::size_t item, int /*worker*/) {
    const int b = static_cast<int>(item);
    const auto [nx, ny] = blocks[b].box.size;
    for (int j = 0; j < ny; ++j)
      for (Span rest = is_first ? Span{0, nx} : state.changed_points(b, j); !rest.empty();) {
        Span open = rest;
        if (!covered.empty()) {
          const char *row = &covered[blocks[b].number({0, j})], *end = row + rest.end;
          const char *first = std::find(row + rest.first, end, 0);
          open = {static_cast<int>(first - row), static_cast<int>(std::find(first, end, 1) - row)};
        }
        if (!open.empty())
          record_row(b, {open.first, j}, open.size(), time, is_first);
        rest.first = open.end;
      }
  });
}

void LevelMaxima::begin_new_points(double time, double start) {
  const std::vector<Block> &blocks = state.grid().own_blocks();
  const std::vector<char> &covered = state.covered();
  for (int b = 0; b < static_cast<int>(blocks.size()); ++b)
    Box{{}, blocks[b].box.size}.for_each_point([&](const Index &point) {
      const std::size_t p = blocks[b].number(point);
      if (!std::isnan(began_wet[p]) || (!covered.empty() && covered[p] != 0))
        return;
      const bool has_records = all.depth[p] > 0;
      record_row(b, point, 1, time, false);
      began_wet[p] = all.depth[p] > 0 ? 1 : 0;
      if (has_records || began_wet[p] == 0)
        return;
      // Water that was there before its cell did not arrive now.
      if (const auto [surface, depth] = state.water_at_rest(b, point); depth > wet_depth) {
        all.arrival_time[p] = arrival_height ? NAN : start;
        if (arrival_height)
          waiting_surface[p] = surface;
      }
    });
}

double LevelMaxima::value(double CellRecord::*member, std::size_t point) const {
  return CellRecord{all.surface[point], all.depth[point], all.speed_squared[point],
                    all.hazard_squared[point], all.arrival_time[point]}.*
         member;
}

CellRecord LevelMaxima::record_of(int block, const Index &point) const {
  const std::size_t p = state.grid().own_blocks()[block].number(point);
  CellRecord record = {all.surface[p],        all.depth[p],        all.speed_squared[p],
                       all.hazard_squared[p], all.arrival_time[p], began_wet[p]};
  state.read(Quantity::bed, block, point, 1, &record.bed);
  return record;
}

} // namespace tarn
