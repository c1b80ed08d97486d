#include "output/maxima.h"

#include "grid/shared_points.h"
#include "output/level_of_rest.h"

#include <fmt/format.h>

#include <set>

namespace tarn {
namespace {

constexpr std::array listed_records = {&CellRecord::surface, &CellRecord::depth,
                                       &CellRecord::speed_squared, &CellRecord::arrival_time};

/// `of_point` gives one member of the record of an own point.
template <typename OfPoint>
Column<double> record_column(const Grid &grid, double CellRecord::*member, double datum,
                             OfPoint of_point) {
  const bool is_squared =
      member == &CellRecord::speed_squared || member == &CellRecord::hazard_squared;
  return [&grid, is_squared, datum, of_point](int block, const Index &first, int count,
                                              double *values) {
    const std::size_t at = grid.own_blocks()[block].number(first);
    for (int i = 0; i < count; ++i)
      values[i] = is_squared ? std::sqrt(of_point(at + i)) : (of_point(at + i) + 0.0) - datum;
  };
}

} // namespace

Maxima::Maxima(const Problem &problem, Solver &solver) : problem(problem), solver(solver) {
  for (int number = 0; number <= solver.finest_level(); ++number)
    LevelMaxima::declare(problem.parameters, solver.has_levels(), solver.level(number).fields());
}

LevelMaxima Maxima::on_level(int number) const {
  Solver &level = solver.level(number);
  return {problem.parameters, solver.has_levels(), level.view(), level.fields()};
}

void Maxima::persist(const StateView &state, Archive &archive) {
  const std::optional<double> &arrival_height = problem.parameters.output.arrival_height;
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
  if (!solver.has_levels())
    return;
  archive.optional_value("start of the maxima", start);
  std::size_t count = lost.size();
  archive.optional_value("levels that lost patches", count);
  while (lost.size() < count)
    lost.emplace_back(state.grid(), static_cast<int>(lost.size()) + 1);
  for (RecordSheet &sheet : lost)
    sheet.persist(archive);
}

void Maxima::on_step(const StateView &state, double time) {
  if (std::exchange(has_begun, true))
    return on_level(0).record(time, false);
  rest = find_level_of_rest(problem, state);
  start = time;
  for (int number = 0; number <= solver.finest_level(); ++number)
    on_level(number).record(time, true);
  if (solver.has_levels())
    after_remesh(state, time);
}

void Maxima::on_level_step(const StateView &level, double time) {
  on_level(level.grid().level()).record(time, false);
}

void Maxima::copy_records(int number, const Box &box, RecordSheet &sheet) const {
  const Grid &grid = solver.level(number).view().grid();
  const LevelMaxima maxima = on_level(number);
  for (const Block *block : grid.find_all(box))
    if (const int own = grid.own_number(*block); own >= 0)
      block->box.overlap(box).for_each_point([&](const Index &point) {
        sheet.add(point, maxima.record_of(own, block->to_local(point)));
      });
}

void Maxima::before_remesh(const StateView &state, const Mesh &next) {
  for (int number = 1; number <= solver.finest_level(); ++number) {
    std::set<Index> kept;
    if (number <= static_cast<int>(next.size()))
      for (const MeshPatch &patch : next[number - 1])
        kept.insert(patch.box.first);
    if (static_cast<int>(lost.size()) < number)
      lost.emplace_back(state.grid(), number);
    for (const MeshPatch &patch : solver.level(number).view().grid().patches())
      if (kept.count(patch.box.first) == 0) {
        lost[number - 1].add_patch(patch);
        copy_records(number, patch.box, lost[number - 1]);
      }
    lost[number - 1].settle(true);
  }
}

void Maxima::after_remesh(const StateView & /*state*/, double time) {
  for (int number = 0; number <= solver.finest_level(); ++number)
    on_level(number).begin_new_points(time, start);
}

const std::vector<RecordSheet> &Maxima::whole_sheets() const {
  if (std::exchange(revision_of_whole, solver.revision) == solver.revision)
    return whole;
  whole.clear();
  const int finest = std::max(solver.finest_level(), static_cast<int>(lost.size()));
  for (int number = 0; number <= finest; ++number) {
    RecordSheet &sheet = whole.emplace_back(solver.view().grid(), number);
    if (number > 0 && number <= static_cast<int>(lost.size()))
      sheet.add_all(lost[number - 1]);
    if (number <= solver.finest_level()) {
      const Grid &grid = solver.level(number).view().grid();
      for (const MeshPatch &patch : grid.patches())
        sheet.add_patch(patch);
      for (const Block &block : grid.own_blocks())
        copy_records(number, block.box, sheet);
    }
    sheet.settle();
    if (number > 0)
      sheet.inherit_from(whole[number - 1], start);
  }
  for (int number = finest; number > 0; --number)
    whole[number].fold_into(whole[number - 1]);
  return whole;
}

Mosaic Maxima::mosaic_of(double CellRecord::*member, double datum) const {
  if (!solver.has_levels()) {
    const Grid &grid = solver.view().grid();
    return {{&grid, record_column(grid, member, datum, [member, own = on_level(0)](std::size_t p) {
               return own.value(member, p);
             })}};
  }
  Mosaic mosaic;
  for (const RecordSheet &sheet : whole_sheets())
    mosaic.push_back(
        {&sheet.grid(), record_column(sheet.grid(), member, datum, [member, &sheet](std::size_t p) {
           return sheet.records[p].*member;
         })});
  return mosaic;
}

std::vector<Column<double>> Maxima::columns_on(const StateView &level) const {
  const Grid &grid = level.grid();
  const auto records = std::make_shared<std::vector<CellRecord>>();
  if (solver.has_levels()) {
    const RecordSheet &sheet = whole_sheets()[grid.level()];
    records->resize(grid.own_points());
    KeptPoints(sheet.grid(), grid).copy(sheet.records.data(), records->data(), 1);
  }
  std::vector<Column<double>> columns;
  columns.reserve(listed_records.size());
  for (const auto member : listed_records)
    columns.push_back(!solver.has_levels()
                          ? mosaic_of(member, 0)[0].column
                          : record_column(grid, member, 0, [member, records](std::size_t p) {
                              return (*records)[p].*member;
                            }));
  return columns;
}

std::vector<Layer> Maxima::layers() const {
  const auto of = [this](double CellRecord::*member, double datum = 0) {
    return [this, member, datum] { return mosaic_of(member, datum); };
  };
  std::vector<Layer> all = {
      {"max_surface", "Highest surface", "m", of(&CellRecord::surface)},
      {"max_depth", "Greatest depth", "m", of(&CellRecord::depth)},
      {"max_speed", "Greatest speed", "m s-1", of(&CellRecord::speed_squared)},
      {"arrival_time", "Arrival time", "s", of(&CellRecord::arrival_time)},
      {"hazard", "Greatest depth times speed", "m2 s-1", of(&CellRecord::hazard_squared)}};
  if (rest)
    all.push_back(
        {"max_height", "Greatest height above rest", "m", of(&CellRecord::surface, *rest)});
  return all;
}

} // namespace tarn
