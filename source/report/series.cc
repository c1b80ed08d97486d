#include "report/parts.h"

#include "text/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <fstream>

namespace tarn {
namespace {

using Json = nlohmann::json;

/// The highest and the lowest point in each of some equal spans of time, so that no peak is lost.
class Envelope {
public:
  Envelope(double start, double end, std::size_t count)
      : start(start), length(end - start), spans(count) {}

  void add(double time, double value) {
    const auto count = static_cast<double>(spans.size());
    auto &span = spans[static_cast<std::size_t>(
        length > 0 ? std::clamp((time - start) / length * count, 0.0, count - 1) : 0)];
    if (!span)
      span = {{{value, time}, {value, time}}};
    span = {{std::min((*span)[0], {value, time}), std::max((*span)[1], {value, time})}};
  }

  Json points() const {
    const auto rounded = [](double value) {
      return to_number(fmt::format("{:.7g}", value)).value_or(0);
    };
    Json all = Json::array();
    for (const auto &span : spans)
      if (span) {
        const auto [first, second] = std::minmax(
            (*span)[0], (*span)[1], [](auto &a, auto &b) { return a.second < b.second; });
        all.push_back({rounded(first.second), rounded(first.first)});
        if (second != first)
          all.push_back({rounded(second.second), rounded(second.first)});
      }
    return all;
  }

private:
  double start, length;
  std::vector<std::optional<std::array<std::pair<double, double>, 2>>> spans; // values and times
};

class Series {
public:
  Series(std::string name, std::size_t column, const Samples *measured, const Envelope &blank)
      : column(column), name(std::move(name)), measured(measured), computed(blank), seen(blank),
        differences(blank) {}

  /// The computed series is linear between its rows, and is compared at the measured times.
  void add(double time, double value) {
    computed.add(time, value);
    for (; measured != nullptr && next < measured->places.size() && measured->places[next] <= time;
         ++next) {
      const double at = measured->places[next], truth = measured->values[next];
      if (at < time && !last)
        continue;
      const double own =
          at == time ? value : value + (last->second - value) * (time - at) / (time - last->first);
      seen.add(at, truth);
      differences.add(at, own - truth);
      count += 1;
      sums = {sums[0] + (own - truth), sums[1] + std::abs(own - truth),
              sums[2] + std::pow(own - truth, 2)};
      peaks = {std::max(peaks[0], own), std::max(peaks[1], truth)};
    }
    last = {time, value};
  }

  Json describe() const {
    const std::size_t dot = name.rfind('.');
    Json json = {{"name", name.substr(0, dot)},
                 {"quantity", name.substr(dot + 1)},
                 {"computed", computed.points()}};
    if (count > 0)
      json["measured"] = {{"points", seen.points()},  {"differences", differences.points()},
                          {"count", count},           {"bias", sums[0] / count},
                          {"mean", sums[1] / count},  {"rms", std::sqrt(sums[2] / count)},
                          {"computedPeak", peaks[0]}, {"peak", peaks[1]}};
    return json;
  }

  std::size_t column;

private:
  std::string name;
  const Samples *measured;
  Envelope computed, seen, differences;
  std::optional<std::pair<double, double>> last;
  std::size_t next = 0;
  double count = 0;
  std::array<double, 3> sums{};
  std::array<double, 2> peaks = {-INFINITY, -INFINITY};
};

Json describe_file(const std::filesystem::path &path, double start, double end,
                   const std::vector<Observation> &observations, Detail of_measured) {
  constexpr std::size_t most_series = 400, most_spans = 12000;
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  Cells names = cells_of(line, ',');
  std::map<std::string, const Samples *> measured;
  for (const Observation &observation : observations)
    measured[observation.column] = &observation.samples;
  std::vector<std::size_t> kept;
  for (std::size_t c = 1; c < names.size(); ++c) {
    if (names[c].find('\'') == 0 && names[c].find_first_of("=+-@", 1) == 1)
      names[c].erase(0, 1);
    if (c <= most_series || (measured.count(names[c]) > 0 && kept.size() < 2 * most_series))
      kept.push_back(c);
  }
  const Envelope blank(
      start, end,
      std::clamp<std::size_t>(most_spans / (kept.size() + 2 * observations.size() + 1), 5, 500));
  const Envelope fine(start, end,
                      std::clamp<std::size_t>(most_spans / (3 * observations.size() + 1), 5, 1000));
  std::vector<Series> all;
  all.reserve(kept.size());
  for (const std::size_t c : kept)
    all.emplace_back(names[c], c, measured[names[c]],
                     of_measured == Detail::fine && measured[names[c]] != nullptr ? fine : blank);
  while (std::getline(file, line)) {
    // Of thousands of columns, most need not be taken apart.
    std::size_t stop = 0;
    for (std::size_t c = 0; !kept.empty() && c <= kept.back() && stop != std::string::npos; ++c)
      stop = line.find(',', stop + 1);
    const Cells cells = cells_of(line.substr(0, stop), ',');
    const std::optional<double> time = to_number(cells[0]);
    for (Series &series : all)
      if (const auto value =
              series.column < cells.size() ? to_number(cells[series.column]) : std::nullopt;
          time && value)
        series.add(*time, *value);
  }
  Json json = {{"series", Json::array()}, {"isCut", kept.size() + 1 < names.size()}};
  for (const Series &series : all)
    json["series"].push_back(series.describe());
  return json;
}

} // namespace

Json describe_series(const std::filesystem::path &folder, double start, double end,
                     const std::vector<Observation> &observations, Detail of_measured) {
  Json json;
  for (const std::string name : {"gauges", "sections", "structures"})
    json[name] = describe_file(folder / (name + ".csv"), start, end, observations, of_measured);
  return json;
}

} // namespace tarn
