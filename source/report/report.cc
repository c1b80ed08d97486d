#include "report/report.h"

#include "operator/survey.h"
#include "output/structure_series.h"
#include "parameters/case_file.h"
#include "report/picture.h"
#include "text/text.h"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace tarn {

Report::Report(const Problem &problem, Solver &solver, const Maxima &maxima, OutputPlaces shown,
               std::vector<Observation> observations)
    : problem(problem), solver(solver), state(solver.view()), maxima(maxima),
      shown(std::move(shown)), observations(std::move(observations)),
      initial_surface(solver.fields().add_record("initial surface", 0)) {
  initial_surface = state.values(Quantity::surface);
  const int finest = std::max(problem.parameters.refinement.levels, solver.finest_level());
  while (shown_level < finest &&
         Picture::cells_per_pixel(problem.lattice.refined(shown_level + 1)) == 1)
    ++shown_level;
}

void Report::persist(const StateView & /*state*/, Archive &archive) {
  if (archive.is_loading())
    shown_level = 0;
  if (solver.has_levels())
    archive.optional_value("level of the frames", shown_level);
  std::string joined = fmt::to_string(fmt::join(frames, "\n"));
  archive.value("frames", joined);
  frames = split(joined, '\n');
  archive.value("frames offered", frames_offered);
  archive.value("frame stride", frame_stride);
  archive.value("last frame", last_frame);
  archive.value("history", history);
  archive.value("next step of the history", next_history_step);
  solver.counted_step = next_history_step;
  last_time = solver.status().time;
  if (archive.is_loading() && maxima.level_of_rest() && !problem.parameters.output.arrival_height)
    travel_times.emplace(state, solver.fields(), initial_surface);
  if (travel_times)
    travel_times->persist(archive);
}

void Report::begin_sea(double level_of_rest) {
  if (problem.parameters.output.arrival_height)
    return;
  initial_surface = state.values(Quantity::surface);
  travel_times.emplace(state, solver.fields(), initial_surface).begin(level_of_rest);
}

void Report::on_step(const StateView & /*state*/, double time) {
  if (const std::optional<double> &rest = maxima.level_of_rest(); rest && history.empty())
    begin_sea(*rest);
  if (travel_times)
    travel_times->record(time);
  if (const long step = solver.status().steps; step >= next_history_step) {
    add_history();
    // A row costs a pass over the grid, so they grow rarer.
    next_history_step = step + (history.size() == 5 ? 1 : std::max(4L, step / 100));
    solver.counted_step = next_history_step;
  }
  // Without output times, frames come after whichever step is due, and change none.
  const Parameters &parameters = problem.parameters;
  const double gap = parameters.time.end.value_or(0) / 40;
  if (parameters.output.times.empty() && !parameters.output.interval &&
      (gap > 0 ? std::floor(time / gap) > std::floor(last_time / gap)
               : solver.status().steps % 10 == 0))
    offer_frame(time);
  last_time = time;
}

void Report::on_snapshot(const StateView & /*state*/, double time) {
  offer_frame(time);
}

void Report::add_history() {
  const bool was_counted = !history.empty() && solver.status().steps == next_history_step;
  history.insert(history.end(),
                 {solver.status().time, solver.stable_step(),
                  total_volume(state) - solver.volume_resampled(), solver.volume_added(),
                  was_counted ? solver.fluxes().high_order_share() : NAN});
}

/// Whenever the frames outgrow their room, every other one goes.
void Report::offer_frame(double time) {
  constexpr std::size_t most_bytes = 5000000, most_frames = 200;
  if (time <= last_frame)
    return;
  last_frame = time;
  if (frames_offered++ % frame_stride != 0)
    return;
  frames.push_back(draw_frame(time));
  std::size_t bytes = 0;
  for (const std::string &frame : frames)
    bytes += frame.size();
  if (bytes <= most_bytes && frames.size() <= most_frames)
    return;
  for (std::size_t n = 2; n < frames.size(); n += 2)
    frames[n / 2] = std::move(frames[n]);
  frames.resize((frames.size() + 1) / 2);
  frame_stride *= 2;
}

Picture Report::picture_of(Quantity quantity, Picture::Choice choice) const {
  return {mosaic_of(state, [&](const StateView &level) { return open_column(level, quantity); }),
          shown_level, choice};
}

/// Gives the surface above the level of rest, or else above its own start.
Column<double> Report::where_wet(const StateView &level, Quantity quantity) const {
  const double wet_depth = problem.parameters.output.wet_depth.value_or(problem.scheme.dry_depth);
  return [this, &level, quantity, wet_depth](int block, const Index &first, int count,
                                             double *values) {
    const std::size_t at = level.grid().own_blocks()[block].number(first);
    const auto datum = [&](int i) {
      if (maxima.level_of_rest() || &level == &state)
        return maxima.level_of_rest() ? *maxima.level_of_rest() : initial_surface[at + i];
      return level.initial_bed()[at + i] + level.water_at_rest(block, {first[0] + i, first[1]})[1];
    };
    std::array<double, max_block_width> depth;
    level.read(Quantity::depth, block, first, count, depth.data());
    level.read(quantity, block, first, count, values);
    for (int i = 0; i < count; ++i)
      values[i] = !(depth[i] > wet_depth)
                      ? NAN
                      : values[i] - (quantity == Quantity::surface ? datum(i) : 0);
  };
}

std::string Report::draw_frame(double time) const {
  std::string frame = fmt::format(R"({{"time":{})", time);
  const auto add = [&](const char *name, const std::string &picture) {
    frame += fmt::format(R"(,"{}":{})", name, picture);
  };
  if (solver.has_levels())
    add("level", Picture(state, shown_level).packed());
  if (problem.lattice.dim == 1) {
    for (const auto &[name, quantity] :
         {std::pair("bed", Quantity::bed), std::pair("surface", Quantity::surface),
          std::pair("discharge", Quantity::discharge_x)})
      add(name, picture_of(quantity, Picture::Choice::farthest_from_zero).packed_finely());
    return frame + "}";
  }

  const auto wet_picture = [&](Quantity quantity, Picture::Choice choice) {
    return Picture(
        mosaic_of(state, [&](const StateView &level) { return where_wet(level, quantity); }),
        shown_level, choice);
  };
  const bool is_sea = maxima.level_of_rest().has_value();
  // An ocean's depth looks the same in every frame, and would take half of their room.
  if (!is_sea || !problem.lattice.is_sphere())
    add("depth", wet_picture(Quantity::depth, Picture::Choice::greatest).packed(0.1));
  add("wave", wet_picture(Quantity::surface, Picture::Choice::farthest_from_zero)
                  .packed(is_sea ? 0.05 : INFINITY));
  return frame + "}";
}

nlohmann::json Report::describe_sea(double level_of_rest) const {
  nlohmann::json sea = {{"level", level_of_rest},
                        {"arrivalHeight", problem.parameters.output.arrival_height.value_or(
                                              travel_times ? travel_times->height() : 0)}};
  // Weather stirs the whole sea at once, so that its first centimetre is no wave's front.
  sea["showsTravel"] = !problem.has_weather || !travel_times;
  if (travel_times)
    sea["travelTimes"] = nlohmann::json::parse(
        Picture({{&state.grid(), travel_times->column()}}, shown_level, Picture::Choice::least)
            .packed_finely());
  return sea;
}

void Report::write(const Summary &summary, const Parameters &used) {
  using Json = nlohmann::json;
  const Grid &grid = state.grid();
  const Frame &frame = problem.reader.frame();
  const double time = solver.status().time;
  if (history[history.size() - 5] < time)
    add_history();
  Json data = {{"frames", Json::array()}, {"maxima", Json::array()}};
  for (const std::string &text : frames)
    data["frames"].push_back(Json::parse(text));
  if (data["frames"].back()["time"] < time)
    data["frames"].push_back(Json::parse(draw_frame(time)));
  data["bed"] = Json::parse(picture_of(Quantity::bed, Picture::Choice::greatest).packed_finely());
  const std::optional<double> &rest = maxima.level_of_rest();
  if (rest)
    data["sea"] = describe_sea(*rest);
  for (const Layer &layer : maxima.layers()) {
    const std::string_view name = layer.name;
    const bool is_time = std::string_view(layer.unit) == "s";
    const Picture picture(layer.mosaic(), shown_level,
                          is_time ? Picture::Choice::least : Picture::Choice::greatest);
    // Steps of 1% would show in the contours of a sea's arrival times.
    const bool is_fine = grid.lattice().dim == 1 || name == "max_surface" || (is_time && rest);
    const double unit = is_time ? INFINITY : name == "max_height" ? 0.001 : 0.1;
    data["maxima"].push_back(
        {{"name", layer.name},
         {"title", layer.title},
         {"unit", layer.unit},
         {"picture", Json::parse(is_fine ? picture.packed_finely() : picture.packed(unit))}});
  }

  grid.communicator().on_root([&] {
    const Lattice lattice = grid.lattice().refined(shown_level);
    const auto [extent, system] = frame.georeference(lattice);
    const double middle_row = 0.5 * (extent.cells[1] - 1);
    data["grid"] = {{"dim", extent.dim},
                    {"size", Picture::size_of(extent)},
                    {"cells", extent.cells},
                    {"cellsPerPixel", Picture::cells_per_pixel(extent)},
                    {"lower", extent.lower},
                    {"upper", extent.upper},
                    {"level", shown_level},
                    {"spacing", {lattice.width(0, middle_row), lattice.width(1, middle_row)}},
                    {"isSphere", extent.is_sphere()},
                    {"unit", system.is_geographic ? "degrees"
                             : system.unit == 1   ? "m"
                                                  : "map units"}};
    data["places"] = Json::array();
    for (const auto &places : {shown.gauges, shown.sections})
      for (std::size_t n = 0; n < std::min<std::size_t>(places.size(), 100); ++n) {
        std::vector<Position> points = places[n].points;
        for (Position &point : points)
          point = frame.is_affine() ? frame.to_map(point) : point;
        data["places"].push_back({{"name", places[n].name}, {"points", points}});
      }
    data["structureMap"] = draw_structures(structures_of(problem), lattice);
    const std::filesystem::path folder = used.output.directory;
    data.update(describe_series(folder, history[0], time, observations,
                                rest ? Detail::fine : Detail::usual));
    data["history"] = history;
    data["summary"] = Json::parse(as_json(summary));
    data["parameters"] = as_parameter_file(used);
    data["title"] = used.output.title;
    write_page(folder / "report.html", data);
  });
}

} // namespace tarn
