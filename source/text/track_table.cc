// A storm's track as a table, whose header names the columns and their units.

#include "text/storm_track.h"

#include "text/table.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/ranges.h>

#include <algorithm>

namespace tarn {
namespace {

enum class TrackColumn { other, time, wind, pressure, radius, ambient, id, name };

bool has_any_word(const Cells &words, const std::set<std::string> &known) {
  return std::any_of(words.begin(), words.end(), [&](auto &word) { return known.count(word) > 0; });
}

TrackColumn meaning_in_track(const std::string &heading) {
  const Cells words = words_of(heading.substr(0, heading.find_first_of("([")));
  const std::string joined = fmt::to_string(fmt::join(words, ""));
  const auto holds = [&](std::initializer_list<const char *> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](const char *part) { return joined.find(part) != std::string::npos; });
  };
  if (words.empty() || holds({"gust", "dir", "outer", "isobar", "deficit", "drop"}))
    return TrackColumn::other;
  if (holds({"rmw", "rmax", "mwr"}) || (holds({"rad"}) && holds({"max"})))
    return TrackColumn::radius;
  if (holds({"rad"}))
    return TrackColumn::other;
  if (holds({"ambient", "env", "background"}) || words[0] == "pn")
    return TrackColumn::ambient;
  if (holds({"wind", "vmax", "mws", "msw"}))
    return TrackColumn::wind;
  if (holds({"pres", "slp", "pmin", "minp"}) || words[0] == "pc" || words[0] == "p")
    return TrackColumn::pressure;
  if (joined == "sid" || joined == "stormid")
    return TrackColumn::id;
  if (joined == "name" || joined == "storm" || joined == "stormname")
    return TrackColumn::name;
  return has_any_word({words[0]}, {"t", "time", "seconds", "hour", "hours", "days"})
             ? TrackColumn::time
             : TrackColumn::other;
}

class TrackTable {
public:
  explicit TrackTable(const FileSource &source) : source(source), table(source) {}

  StormTrack read(const std::string &start_date) const {
    const auto axes = coordinate_columns(table.names());
    const auto wind = find(TrackColumn::wind), pressure = find(TrackColumn::pressure),
               radius = find(TrackColumn::radius), ambient = find(TrackColumn::ambient);
    if (!axes[0] || !axes[1] || (!wind && !pressure))
      refuse_header(axes[0] && axes[1] ? "wind or pressure" : "longitude and latitude");

    StormTrack track;
    track.is_in_degrees = table.words(*axes[0])[0][0] == 'l';
    for (int a = 0; a < 2 && !track.is_in_degrees; ++a)
      track.length_units[a] = length_unit_of(table, *axes[a]);
    constexpr Unit speed = {1, {1, 0, -1}}, pascal = {1, {-1, 1, -2}}, metre = {1, {1}};
    const std::optional<double> wind_unit = unit_of(wind, speed);
    const double pressure_unit = unit_of(pressure, pascal).value_or(1),
                 radius_unit = unit_of(radius, metre).value_or(1),
                 ambient_unit = unit_of(ambient, pascal).value_or(1);
    // The size of a wind does not tell knots from m/s, as that of a pressure tells its unit.
    if (wind && !wind_unit && (!pressure || pressure_unit != 1 || radius_unit != 1))
      throw InputError(label_of(table, *wind).origin +
                       " names no unit. Add (kt), (m/s) or another to its name.");

    const std::vector<std::optional<double>> times = read_times(start_date);
    for (const std::size_t row : rows_of_chosen_storm(list_storms(), source)) {
      // Agencies mark a gap by a negative number, and by 0 where that cannot be.
      const auto amount = [&](const std::optional<std::size_t> &column, double unit) {
        const double value = column ? table.number(row, *column).value_or(-1) : -1;
        return value > 0 || (value == 0 && column == wind) ? value * unit : NAN;
      };
      track.fixes.push_back({table.place(row),
                             times[row].value_or(NAN),
                             {coordinate(row, *axes[0], 0), coordinate(row, *axes[1], 1)},
                             amount(wind, wind_unit.value_or(1)),
                             amount(pressure, pressure_unit),
                             amount(radius, radius_unit),
                             amount(ambient, ambient_unit)});
    }
    return track;
  }

private:
  [[noreturn]] void refuse_header(const char *missing) const {
    throw InputError(fmt::format(
        "{} is neither ATCF nor HURDAT2, and no header names its {}. Give it one such as \"date, "
        "longitude, latitude, max wind (kt), pressure (hPa), radius of max wind (km)\".",
        table.name(), missing));
  }

  std::optional<std::size_t> find(TrackColumn meaning) const {
    std::optional<std::size_t> found;
    for (std::size_t c = 0; c < table.names().size(); ++c) {
      if (meaning_in_track(table.names()[c]) != meaning)
        continue;
      if (found)
        throw InputError(fmt::format("{}: the columns {} and {} seem to hold the same. Keep one.",
                                     table.name(), in_quotes(table.names()[*found]),
                                     in_quotes(table.names()[c])));
      found = c;
    }
    return found;
  }

  /// Returns the factor to SI units, if the column names a unit.
  std::optional<double> unit_of(const std::optional<std::size_t> &column, const Unit &kind) const {
    if (!column)
      return std::nullopt;
    // Elsewhere these would be nanometres and milliseconds.
    const Cells words = table.words(*column);
    if (kind.is_like({1, {1}}) && has_any_word(words, {"nm", "nmi", "nmile", "n", "nautical"}))
      return 1852;
    if (kind.is_like({1, {1, 0, -1}}) && words.back() == "ms")
      return 1;
    const Label label = label_of(table, *column);
    const std::vector<UnitMention> mentions = units_in(label);
    for (const UnitMention &mention : mentions)
      if (mention.unit.is_like(kind))
        return mention.unit.factor;
    if (!meant_as_unit(label).empty() || label.name.find_first_of("([") != std::string::npos)
      throw InputError(label.origin + " names no unit that fits it. Use one such as h, kt, m/s, "
                                      "hPa, km or nmi.");
    return std::nullopt;
  }

  std::vector<std::optional<double>> read_times(const std::string &start_date) const {
    if (const auto timeline = Timeline::of(table, source, start_date))
      return timeline->times;
    const std::optional<std::size_t> column = find(TrackColumn::time);
    if (!column)
      refuse_header("dates or times");
    const double unit = unit_of(column, {1, {0, 0, 1}}).value_or(1);
    std::vector<std::optional<double>> times(table.n_rows());
    for (std::size_t row = 0; row < times.size(); ++row)
      times[row] = table.number(row, *column).value_or(NAN) * unit;
    return times;
  }

  double coordinate(std::size_t row, std::size_t column, int axis) const {
    if (const auto lettered = lettered_degrees(table.text(row, column), axis))
      return *lettered;
    const double value = table.number(row, column).value_or(NAN);
    // "lon (deg W)" counts to the west, and "lon (W negative)" does not.
    const Cells words = table.words(column);
    const bool counts_backwards =
        has_any_word(words, {"w", "west", "degw", "s", "south", "degs"}) &&
        !has_any_word(words, {"e", "east", "n", "north", "negative", "neg", "minus"}) &&
        table.names()[column].find('-') == std::string::npos;
    return counts_backwards ? -std::abs(value) : value;
  }

  std::vector<ListedStorm> list_storms() const {
    const auto id = find(TrackColumn::id), name = find(TrackColumn::name);
    std::vector<ListedStorm> storms;
    for (std::size_t row = 0; row < table.n_rows(); ++row) {
      const ListedStorm own = {id ? table.text(row, *id) : "", name ? table.text(row, *name) : ""};
      auto storm = std::find_if(storms.rbegin(), storms.rend(), [&](const ListedStorm &other) {
        return id ? other.id == own.id : own.name.empty() || other.name == own.name;
      });
      (storm == storms.rend() ? storms.emplace_back(own) : *storm).rows.push_back(row);
    }
    return storms;
  }

  const FileSource &source;
  Table table;
};

} // namespace

StormTrack read_track_table(const FileSource &source, const std::string &start_date) {
  return TrackTable(source).read(start_date);
}

} // namespace tarn
