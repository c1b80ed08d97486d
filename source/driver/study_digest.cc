#include "driver/study_digest.h"

#include "output/result_file.h"
#include "output/structure_series.h"
#include "text/text.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace tarn {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

constexpr const char *digest_name = "digest.json";

bool needs_digest(const Parameters &parameters, bool has_maps) {
  const Parameters::Output &output = parameters.output;
  const auto &[levees, culverts, pumps] = parameters.structures;
  return has_maps || !output.gauges.empty() || !output.gauge_files.empty() ||
         !output.sections.empty() || !output.section_files.empty() ||
         !(levees + culverts + pumps).empty();
}

/// Returns each gauge's highest surface, and the time at which it first had that. While it is dry
/// it reads its cell's bed, which on a slope may lie above the water that comes later.
std::vector<std::array<double, 2>> find_peaks(const fs::path &path, std::size_t n_gauges) {
  std::vector<std::array<double, 2>> peaks(n_gauges, {-HUGE_VAL, 0});
  std::vector<std::pair<bool, double>> highest(n_gauges, {false, -HUGE_VAL}); // Wet ones win.
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  while (n_gauges > 0 && std::getline(file, line)) {
    const Cells cells = cells_of(line, ',');
    for (std::size_t g = 0; g < n_gauges; ++g) {
      const std::size_t surface = 1 + (cells.size() - 1) / n_gauges * g;
      const std::pair reading(to_number(cells[surface + 1]).value_or(0) > 0,
                              to_number(cells[surface]).value_or(-HUGE_VAL));
      if (reading > highest[g]) {
        highest[g] = reading;
        peaks[g] = {reading.second, parse_number(cells[0])};
      }
    }
  }
  return peaks;
}

} // namespace

std::vector<Observation> observations_of(const Problem &problem) {
  OutputPlaces places(problem.parameters.output, problem.reader.frame(), problem.lattice.dim);
  for (const Structure *structure : structures_of(problem))
    places.sections.push_back({structure->name, {}});
  return blaming("Output/Observations", [&] { return read_observations(problem.reader, places); });
}

void write_digest(const Problem &problem, double end, bool has_maps) {
  const Parameters::Output &output = problem.parameters.output;
  const fs::path folder = output.directory;
  if (!needs_digest(problem.parameters, has_maps)) {
    fs::remove(folder / digest_name);
    return;
  }
  const Frame &frame = problem.reader.frame();
  const OutputPlaces places(output, frame, problem.lattice.dim);
  Json digest = {{"has_maps", has_maps}, {"is_sphere", frame.is_sphere()}};
  const auto add = [&](const std::string &column, double figure) {
    digest["columns"].push_back(column);
    digest["figures"].push_back(figure);
  };
  const auto peaks = find_peaks(folder / "gauges.csv", places.gauges.size());
  for (std::size_t g = 0; g < peaks.size(); ++g)
    if (std::isfinite(peaks[g][0])) {
      add(places.gauges[g].name + ".peak", peaks[g][0]);
      add(places.gauges[g].name + ".peak_time", peaks[g][1]);
    }

  const Json files = describe_series(folder, 0, end, observations_of(problem), Detail::usual);
  for (const std::string kind : {"gauges", "sections", "structures"}) {
    std::set<std::string> compared;
    for (Json series : files.at(kind).at("series")) {
      const std::string name = series["name"], quantity = series["quantity"];
      if (series.contains("measured")) {
        const bool is_first = kind == "gauges" && compared.insert(name).second;
        add((is_first ? name : fmt::format("{}.{}", name, quantity)) + ".rms",
            series["measured"]["rms"]);
        series["measured"] = Json(series["measured"]["points"]);
      }
      if (series.contains("measured") || quantity == "surface" || quantity == "flow")
        digest["series"].push_back(series);
    }
  }

  if (has_maps && problem.lattice.dim == 2) {
    digest["areas"].push_back("");
    // They are drawn in shares of the grid, which a warped map does not keep.
    if (frame.is_affine())
      digest["structures"] = draw_structures(structures_of(problem), problem.lattice);
    for (const Parameters::Place &window : output.windows)
      digest["areas"].push_back(window.name);
    for (const auto &list : {places.gauges, places.sections})
      for (std::size_t n = 0; n < std::min<std::size_t>(list.size(), 100); ++n) {
        std::vector<Position> points = list[n].points;
        for (Position &point : points)
          point = frame.to_map(point);
        digest["places"].push_back({{"name", list[n].name}, {"points", points}});
      }
  }
  write_file(folder / digest_name, digest.dump(-1, ' ', false, Json::error_handler_t::replace));
}

bool has_digest(const Parameters &parameters, bool has_maps) {
  if (!needs_digest(parameters, has_maps))
    return true;
  const fs::path folder = parameters.output.directory;
  const Json digest = read_digest(folder);
  for (const Json &area : digest.value("areas", Json::array()))
    for (const char *name : {"max_depth.tif", "bed.tif"})
      if (!fs::exists(folder / (map_prefix(area) + name)))
        return false;
  return !digest.empty() && (!has_maps || digest.value("has_maps", false));
}

Json read_digest(const fs::path &run_folder) {
  std::ifstream file(run_folder / digest_name);
  const Json digest = file ? Json::parse(file, nullptr, false) : Json();
  return digest.is_object() ? digest : Json::object();
}

} // namespace tarn
