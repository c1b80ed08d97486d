#include "driver/study_report.h"

#include "base/deflate.h"
#include "driver/study_digest.h"
#include "output/combined_maps.h"
#include "report/parts.h"
#include "report/picture.h"
#include "text/text.h"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace tarn {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;
using Curve = std::vector<std::array<double, 2>>; // times and values

// These bound the size of the page.
constexpr std::size_t most_drawn_runs = 1000, most_curve_points = 600000, least_curve_points = 50,
                      most_charts = 48, most_drawn_areas = 4, most_measured_curves = 4;

/// Keeps the ends, and the lowest and the highest point of each span. Each is packed as two 16-bit
/// shares of the curve's own ranges, which study.js undoes.
Json pack_curve(const Curve &curve, std::size_t most_points) {
  const auto by_value = [](const auto &a, const auto &b) { return a[1] < b[1]; };
  const std::size_t spans = std::min(curve.size(), most_points / 2 - 1);
  std::set<Curve::const_iterator> kept = {curve.begin(), curve.end() - 1};
  for (std::size_t s = 0; s < spans; ++s) {
    const auto [low, high] =
        std::minmax_element(curve.begin() + s * curve.size() / spans,
                            curve.begin() + (s + 1) * curve.size() / spans, by_value);
    kept.insert({low, high});
  }
  const auto [low, high] = std::minmax_element(curve.begin(), curve.end(), by_value);
  const std::array<double, 4> box = {curve.front()[0], (*low)[1], curve.back()[0], (*high)[1]};
  std::string bytes;
  for (const auto point : kept)
    for (int a = 0; a < 2; ++a) {
      const double range = box[2 + a] - box[a];
      const long code = range > 0 ? std::lround(65535 * ((*point)[a] - box[a]) / range) : 0;
      bytes += {static_cast<char>(code & 255), static_cast<char>(code >> 8)};
    }
  return {{"box", box}, {"bytes", base64(bytes)}};
}

/// Returns a chart for each series that there is room for, the measured ones first.
Json describe_charts(const StudyTable &table, const fs::path &folder) {
  const std::size_t n_runs = std::min(table.runs.size(), most_drawn_runs);
  std::vector<StudySeries> shown = table.series;
  std::stable_partition(shown.begin(), shown.end(), std::mem_fn(&StudySeries::is_measured));
  shown.resize(
      std::min({shown.size(), most_charts, most_curve_points / least_curve_points / n_runs}));
  Json charts = Json::array();
  for (const StudySeries &series : shown)
    charts.push_back({{"name", series.name},
                      {"quantity", series.quantity},
                      {"runs", std::vector<Json>(n_runs)},
                      {"measured", Json::array()}});
  for (std::size_t n = 0; n < n_runs && !shown.empty(); ++n) {
    if (table.runs[n].status != "done")
      continue;
    for (const Json &series : read_digest(folder / table.runs[n].folder).value("series", Json()))
      for (Json &chart : charts) {
        if (chart["name"] != series.at("name") || chart["quantity"] != series.at("quantity") ||
            series.at("computed").empty())
          continue;
        chart["runs"][n] =
            pack_curve(series["computed"], most_curve_points / n_runs / shown.size());
        Json &measured = chart["measured"];
        if (!series.contains("measured") || measured.size() == most_measured_curves)
          continue;
        if (const Json curve = pack_curve(series["measured"], 1000);
            std::find(measured.begin(), measured.end(), curve) == measured.end())
          measured.push_back(curve);
      }
  }
  return charts;
}

Json describe_runs(const StudyTable &table, const Json &charts) {
  std::set<std::string> hidden(table.gauge_columns.begin(), table.gauge_columns.end());
  for (const Json &chart : charts)
    for (const char *suffix : {".peak", ".peak_time", ".rms"})
      hidden.erase(chart["name"].get<std::string>() + suffix);
  const auto cut = [](const std::string &text, std::size_t most) {
    return text.size() > most ? text.substr(0, most) + "..." : text;
  };
  Json runs = Json::array();
  for (const StudyRun &run : table.runs) {
    Json values = Json::array(), gauges = Json::array();
    for (const std::string &value : run.values)
      values.push_back(cut(value, std::max<std::size_t>(20, 600 / run.values.size())));
    for (std::size_t c = 0; c < run.gauge_figures.size() && runs.size() < most_drawn_runs; ++c)
      if (hidden.count(table.gauge_columns[c]) == 0)
        gauges.push_back(to_number(fmt::format("{:.7g}", run.gauge_figures[c])).value_or(NAN));
    runs.push_back({{"name", cut(run.name, 100)},
                    {"values", values},
                    {"status", run.status},
                    {"message", cut(run.message, 600)},
                    {"reference", run.reference},
                    {"cells", run.cells},
                    {"figures", run.figures},
                    {"gauges", gauges}});
  }
  Json columns = Json::array();
  for (const std::string &column : table.gauge_columns)
    if (hidden.count(column) == 0)
      columns.push_back(column);
  return {{"runs", runs}, {"gaugeColumns", columns}};
}

/// Writes an area's maps, and returns their pictures.
Json write_area(const CombinedMaps &maps, const fs::path &prefix, const std::string &description,
                bool is_sphere) {
  const Lattice &lattice = maps.lattice;
  const Index size = Picture::size_of(lattice);
  const int factor = Picture::cells_per_pixel(lattice);
  std::vector<double> depth(Box{{}, size}.points(), NAN), share = depth, bed = depth;
  maps.write(prefix, description, [&](const CombinedMaps::Row &row) {
    for (int i = 0; i < lattice.cells[0]; ++i) {
      const int p = row.j / factor * size[0] + i / factor;
      depth[p] = std::fmax(depth[p], row.depth[i]);
      share[p] = std::fmax(share[p], std::isnan(row.depth[i]) ? NAN : 100 * row.share[i]);
      bed[p] = std::fmax(bed[p], row.bed[i]);
    }
  });
  const bool is_in_degrees = is_sphere || maps.system.is_geographic;
  const double shrink =
      is_in_degrees ? std::cos(degree * (lattice.lower[1] + lattice.upper[1]) / 2) : 1;
  return {{"description", description},
          {"depth", Json::parse(Picture(size[0], depth).packed(0.1))},
          {"share", Json::parse(Picture(size[0], share).packed_finely())},
          {"bed", Json::parse(Picture(size[0], bed).packed_finely())},
          {"grid",
           {{"dim", 2},
            {"size", size},
            {"cells", lattice.cells},
            {"cellsPerPixel", factor},
            {"lower", lattice.lower},
            {"upper", lattice.upper},
            {"level", 0},
            {"spacing", {shrink * lattice.spacing(0), lattice.spacing(1)}},
            {"isSphere", is_sphere},
            {"unit", is_in_degrees           ? "degrees"
                     : maps.system.unit == 1 ? "m"
                                             : "map units"}}}};
}

/// Returns the pictures of the first areas.
Json combine_maps(const StudyTable &table, const fs::path &folder,
                  std::vector<std::string> &warnings) {
  Json areas = Json::array();
  for (const std::string &area : table.areas) {
    const std::string prefix = map_prefix(area);
    std::vector<const StudyRun *> members;
    std::vector<RunMaps> files;
    std::map<std::string, std::vector<std::string>> absent; // names, by the reason
    for (const StudyRun &run : table.runs)
      if (std::count(run.areas.begin(), run.areas.end(), area) > 0) {
        members.push_back(&run);
        files.push_back({folder / run.folder / (prefix + "max_depth.tif"),
                         folder / run.folder / (prefix + "bed.tif"), run.weight});
      } else {
        absent[run.status == "done" ? "Without this map" : "Not finished"].push_back(run.name);
      }
    const CombinedMaps maps(files);
    for (const std::size_t n : maps.left_out)
      absent["On other ground than the first run"].push_back(members[n]->name);

    std::string description = fmt::format(
        "The maps{} are over {} of {} runs{}.", area.empty() ? "" : " of the window " + area,
        members.size() - maps.left_out.size(), table.runs.size(),
        maps.has_several_grids ? ", on the finest of their grids" : "");
    for (auto &[reason, names] : absent) {
      constexpr std::size_t most_names = 5;
      const std::size_t count = names.size();
      names.resize(std::min(count, most_names));
      std::transform(names.begin(), names.end(), names.begin(), in_quotes);
      description +=
          fmt::format(" {}, and so left out: {}{}.", reason, fmt::join(names, ", "),
                      count > most_names ? fmt::format(" and {} more", count - most_names) : "");
    }
    if (maps.total_weight == 0)
      description += " These have no weight, so the share has no values.";
    if (!absent.empty() || maps.total_weight == 0)
      warnings.push_back(description);
    const Json digest = read_digest(folder / members[0]->folder);
    Json pictures =
        write_area(maps, folder / ("study_" + prefix), description, digest.at("is_sphere"));
    pictures["name"] = area;
    pictures["places"] = digest.value("places", Json::array());
    if (area.empty() && digest.contains("structures"))
      pictures["structureMap"] = digest["structures"];
    if (areas.size() < most_drawn_areas)
      areas.push_back(pictures);
  }
  return areas;
}

} // namespace

std::vector<std::string> write_maps_and_page(const StudyTable &table, const fs::path &folder,
                                             const std::string &title) {
  std::vector<std::string> warnings;
  const Json charts = describe_charts(table, folder);
  Json data = describe_runs(table, charts);
  data["areas"] = combine_maps(table, folder, warnings);
  data.update({{"title", title},
               {"keys", table.keys},
               {"isInput", table.is_input},
               {"charts", charts},
               {"seriesCount", table.series.size()},
               {"areaCount", table.areas.size()},
               {"drawnRuns", std::min(table.runs.size(), most_drawn_runs)},
               {"warnings", warnings}});
  write_page(folder / "report.html", data);
  return warnings;
}

} // namespace tarn
