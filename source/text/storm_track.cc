#include "text/storm_track.h"

#include "text/table_cells.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <map>

namespace tarn {
namespace {

constexpr double knot_speed = 1852.0 / 3600, nautical_mile = 1852, millibar = 100;

/// Compares text with a pattern in which "a" stands for a letter and "0" for a digit.
bool has_shape(const std::string &text, std::string_view pattern) {
  return std::equal(text.begin(), text.end(), pattern.begin(), pattern.end(),
                    [](unsigned char c, char kind) {
                      return (kind == 'a' ? std::isalpha(c) : std::isdigit(c)) != 0;
                    });
}

bool is_atcf_line(const Cells &cells) {
  return cells.size() > 7 && has_shape(cells[0], "aa") && has_shape(cells[2], "0000000000") &&
         to_number(cells[5]) && lettered_degrees(cells[6], 1);
}

bool is_hurdat_heading(const Cells &cells) {
  return cells.size() > 2 && has_shape(cells[0], "aa000000") && to_number(cells[2]) &&
         std::all_of(cells.begin() + 3, cells.end(), [](auto &cell) { return cell.empty(); });
}

/// Returns none for a blank line or a comment.
Cells cells_of_track(const std::string &line) {
  const std::size_t start = line.find_first_not_of(" \t,;\""), mark = line.find_first_of(",;");
  if (start == std::string::npos)
    return {};
  // Between tabs an empty cell counts, but GeoClaw's seven numbers may be lined up with them.
  const bool has_tabs = line.find('\t') != std::string::npos && cells_of(line, ' ').size() != 7;
  Cells cells = cells_of(line, mark != std::string::npos ? line[mark] : has_tabs ? '\t' : ' ');
  // A spreadsheet's errors, such as #VALUE!, only look like comments.
  if (line[start] == '#' && (cells.size() < 8 || cells[0].empty() || cells[0].back() != '!'))
    return {};
  return cells;
}

/// A file whose columns are known by their order.
class TrackLines {
public:
  TrackLines(const FileSource &source, const std::string &start_date)
      : source(source), start_date(start_date) {
    for (const std::string &line : read_lines(source.path)) {
      lines.push_back(cells_of_track(line));
      if (!lines.back().empty())
        filled.push_back(lines.size() - 1);
    }
  }

  StormTrack read() {
    if (skip_to(is_hurdat_heading))
      return {read_hurdat()};
    if (skip_to(is_atcf_line))
      return {read_atcf()};
    if (filled.size() > 2 && lines[filled[0]].size() == 1 && to_number(lines[filled[0]][0]) &&
        lines[filled[2]].size() == 7 && to_number(lines[filled[2]][0]))
      return {read_geoclaw()};
    return read_track_table(source, start_date);
  }

private:
  /// Drops any title above the first line of a kind, if there is such a line.
  bool skip_to(bool (*is_first)(const Cells &)) {
    const auto first = std::find_if(filled.begin(), filled.end(),
                                    [&](std::size_t row) { return is_first(lines[row]); });
    if (first == filled.end())
      return false;
    filled.erase(filled.begin(), first);
    return true;
  }

  std::vector<StormFix> read_hurdat() const {
    std::vector<ListedStorm> storms;
    for (const std::size_t row : filled)
      if (is_hurdat_heading(lines[row]))
        storms.push_back({lines[row][0], lines[row][1]});
      else
        storms.back().rows.push_back(row);
    std::vector<StormFix> fixes;
    for (const std::size_t row : rows_of_chosen_storm(storms, source)) {
      require_columns(row, 8, "HURDAT2");
      // A spreadsheet drops the zeros in front of the hour.
      const std::string &clock = lines[row][1];
      const std::string zeros(4 - std::min<std::size_t>(clock.size(), 4), '0');
      fixes.push_back(
          {origin(row),
           since_start(row, date(row, fmt::format("{}{}{}", lines[row][0], zeros, clock))),
           {degrees(row, 5, 0), degrees(row, 4, 1)},
           amount(row, 6) * knot_speed,
           amount(row, 7) * millibar,
           amount(row, 20) * nautical_mile});
    }
    return fixes;
  }

  std::vector<ListedStorm> list_atcf_storms() const {
    // A storm's number comes again each year, but a storm may live into the next.
    constexpr double longest_pause = 60 * 86400;
    std::vector<ListedStorm> storms;
    std::map<std::string, std::pair<std::size_t, double>> latest;
    for (const std::size_t row : filled) {
      require_columns(row, 8, "ATCF");
      const Cells &cells = lines[row];
      const std::string number = fmt::format("{}{:0>2}", boost::to_upper_copy(cells[0]), cells[1]);
      const double time = date(row, cells[2]);
      if (latest.count(number) == 0 || std::abs(time - latest[number].second) > longest_pause) {
        latest[number].first = storms.size();
        storms.push_back({number + cells[2].substr(0, 4), ""});
      }
      latest[number].second = time;
      ListedStorm &storm = storms[latest[number].first];
      storm.rows.push_back(row);
      if (cells.size() > 27 && !cells[27].empty() &&
          (storm.name.empty() || normalise(cells[27]) != "invest"))
        storm.name = cells[27];
    }
    return storms;
  }

  std::vector<StormFix> read_atcf() const {
    std::vector<StormFix> fixes;
    std::string forecast;
    for (const std::size_t row : rows_of_chosen_storm(list_atcf_storms(), source)) {
      const Cells &cells = lines[row];
      double time = since_start(row, date(row, cells[2]));
      if (normalise(cells[4]) == "best") {
        time += 60 * number(row, 3).value_or(0);
      } else {
        const std::string own = fmt::format("{} of {}", cells[4], cells[2]);
        if (!forecast.empty() && own != forecast)
          refuse(row, fmt::format("the file holds several forecasts, such as {} and {}. Keep the "
                                  "lines of one, or give the best track, whose file starts with b.",
                                  in_quotes(forecast), in_quotes(own)));
        forecast = own;
        time += 3600 * number(row, 5).value_or(0);
      }
      fixes.push_back({origin(row),
                       time,
                       {tenths(row, 7, 0), tenths(row, 6, 1)},
                       amount(row, 8) * knot_speed,
                       amount(row, 9) * millibar,
                       amount(row, 19) * nautical_mile});
    }
    return fixes;
  }

  /// The count of rows and the date of time 0 come first.
  std::vector<StormFix> read_geoclaw() const {
    const std::vector<std::size_t> rows =
        rows_of_chosen_storm({{"", "", {filled.begin() + 2, filled.end()}}}, source);
    if (number(filled[0], 0) != static_cast<double>(rows.size()))
      refuse(filled[0],
             fmt::format("the count is {}, but {} rows follow. Mend the one or the other.",
                         lines[filled[0]][0], rows.size()));
    const std::string zero = fmt::to_string(fmt::join(lines[filled[1]], " "));
    const double shift =
        start_date.empty() || to_number(zero) ? 0 : since_start(filled[1], date(filled[1], zero));
    std::vector<StormFix> fixes;
    for (const std::size_t row : rows) {
      require_columns(row, 7, "GeoClaw's storms");
      const auto positive = [&](std::size_t column) {
        return number(row, column) > 0.0 ? *number(row, column) : NAN;
      };
      fixes.push_back({origin(row),
                       number(row, 0).value_or(NAN) + shift,
                       {number(row, 1).value_or(NAN), number(row, 2).value_or(NAN)},
                       positive(3),
                       positive(5),
                       positive(4)});
    }
    return fixes;
  }

  std::string origin(std::size_t row) const {
    return fmt::format("{}:{}", source.path.string(), row + 1);
  }

  [[noreturn]] void refuse(std::size_t row, const std::string &cause) const {
    throw InputError(origin(row) + ": " + cause);
  }

  void require_columns(std::size_t row, std::size_t count, const char *format) const {
    if (lines[row].size() < count)
      refuse(row, fmt::format("the line has {} columns, and those of {} have at least {}. Mend it, "
                              "or remove it.",
                              lines[row].size(), format, count));
  }

  std::optional<double> number(std::size_t row, std::size_t column) const {
    if (column >= lines[row].size() || kind_of(lines[row][column]) <= CellKind::gap)
      return std::nullopt;
    const std::optional<double> value = number_with_mark(lines[row][column], '.');
    if (!value)
      refuse(row, fmt::format("{} in column {} is not a number. Mend it.",
                              in_quotes(lines[row][column]), column + 1));
    return value;
  }

  /// The agencies write 0, -99, -999 or 9999 where they know nothing.
  double amount(std::size_t row, std::size_t column) const {
    const double value = number(row, column).value_or(0);
    return value > 0 && value != 9999 ? value : NAN;
  }

  double degrees(std::size_t row, std::size_t column, int axis) const {
    const std::optional<double> value = lettered_degrees(lines[row][column], axis);
    if (!value)
      refuse(row, fmt::format("{} is no {}. Write a number that ends in {}.",
                              in_quotes(lines[row][column]), axis == 0 ? "longitude" : "latitude",
                              axis == 0 ? "E or W" : "N or S"));
    return *value;
  }

  /// ATCF leaves out the decimal point.
  double tenths(std::size_t row, std::size_t column, int axis) const {
    return degrees(row, column, axis) /
           (lines[row][column].find('.') == std::string::npos ? 10 : 1);
  }

  /// Returns the seconds since 1970 in UTC.
  double date(std::size_t row, const std::string &text) const {
    std::optional<Moment> moment = Moment::parse_digits(text);
    if (!moment)
      moment = Moment::parse(text);
    const std::optional<double> seconds =
        moment && moment->has_date ? moment->seconds() : std::nullopt;
    if (!seconds)
      refuse(row, in_quotes(text) + " is no date and time. Write the year, month, day and hour.");
    return *seconds - moment->zone.value_or(0);
  }

  double since_start(std::size_t row, double seconds) const {
    if (start_date.empty())
      refuse(row, "the track has dates, so the run needs one to start from. Set Time/Start date, "
                  "for example to " +
                      describe_date(seconds) + " UTC.");
    const Moment start = parse_start_date(start_date);
    return seconds - (*start.seconds() - start.zone.value_or(0));
  }

  const FileSource &source;
  const std::string &start_date;
  std::vector<Cells> lines;
  std::vector<std::size_t> filled; // the lines that are neither blank nor comments
};

void check_fix(const StormFix &fix, bool is_in_degrees) {
  const auto require = [&](const char *what, double value, double least, double greatest,
                           const char *unit) {
    if (value < least || value > greatest)
      throw InputError(fmt::format("{}: the {} is {:.8g} {}, and not between {} and {}. Mend it, "
                                   "or name the column's unit in a table's header.",
                                   fix.origin, what, value, unit, least, greatest));
  };
  if (!std::isfinite(fix.time + fix.place[0] + fix.place[1]))
    throw InputError(fix.origin + ": the row lacks its time or its place. Fill it in.");
  if (is_in_degrees && (std::abs(fix.place[0]) > 720 || std::abs(fix.place[1]) > 90))
    throw InputError(fmt::format("{}: longitude {:.8g}, latitude {:.8g} is not on the globe. Give "
                                 "degrees, and check the order of the two.",
                                 fix.origin, fix.place[0], fix.place[1]));
  require("maximum wind", fix.max_wind, 0, 120, "m/s");
  require("central pressure", fix.central_pressure, 80000, 110000, "Pa");
  require("ambient pressure", fix.ambient_pressure, 90000, 110000, "Pa");
  require("radius of maximum wind", fix.max_wind_radius, 1000, 2000000, "m");
}

/// ATCF repeats a fix for each wind radius.
std::vector<StormFix> without_repeats(const std::vector<StormFix> &fixes) {
  std::vector<StormFix> kept;
  for (const StormFix &fix : fixes) {
    if (kept.empty() || fix.time != kept.back().time) {
      kept.push_back(fix);
      continue;
    }
    StormFix &first = kept.back();
    if (fix.place != first.place)
      throw InputError(fmt::format(
          "{}: the storm is elsewhere at the same time in {}. Keep one of the two, or give each "
          "its date and its time of day, as in 2008-09-13 06:00.",
          fix.origin, first.origin));
    for (const auto member :
         {&StormFix::max_wind, &StormFix::central_pressure, &StormFix::max_wind_radius})
      first.*member = std::isnan(first.*member) ? fix.*member : first.*member;
  }
  return kept;
}

} // namespace

std::optional<double> lettered_degrees(const std::string &cell, int axis) {
  const std::string text = normalise(cell);
  const std::size_t letter = text.empty()
                                 ? std::string::npos
                                 : std::string_view(axis == 0 ? "ew" : "ns").find(text.back());
  if (letter == std::string::npos)
    return std::nullopt;
  const std::string digits = trim(text.substr(0, std::min(text.find("\u00B0"), text.size() - 1)));
  const std::optional<double> value = to_number(digits);
  if (!value || *value < 0)
    return std::nullopt;
  return letter == 0 ? *value : -*value;
}

std::vector<std::size_t> rows_of_chosen_storm(const std::vector<ListedStorm> &storms,
                                              const FileSource &source) {
  const std::string file = source.path.string(), wanted = normalise(source.layer);
  std::vector<const ListedStorm *> found;
  std::vector<std::string> names, listed;
  for (const ListedStorm &storm : storms) {
    if (const std::string &name = storm.name.empty() ? storm.id : storm.name; !name.empty())
      names.push_back(name);
    if (wanted.empty() || wanted == normalise(storm.id) || wanted == normalise(storm.name)) {
      found.push_back(&storm);
      listed.push_back(trim(storm.id + " " + storm.name));
    }
  }
  constexpr std::size_t most_listed = 12;
  if (found.empty()) {
    names.erase(names.begin(), names.end() - std::min(names.size(), 4 * most_listed));
    throw InputError(fmt::format("{} has no storm {}. {}", file, in_quotes(source.layer),
                                 names.empty() ? "Remove storm=." : suggest(source.layer, names)));
  }
  if (found.size() > 1)
    throw InputError(fmt::format(
        "{} holds {} storms{}: {}{}. Choose one, as in \", storm={}\".", file, found.size(),
        wanted.empty() ? "" : " of that name", listed.size() > most_listed ? "..., " : "",
        fmt::join(listed.end() - std::min(listed.size(), most_listed), listed.end(), ", "),
        found.back()->id.empty() ? found.back()->name : found.back()->id));
  if (found[0]->rows.empty())
    throw InputError(file + " has no rows for the storm. Give its track.");
  return found[0]->rows;
}

StormTrack StormTrack::read(const FileSource &source, const std::string &start_date) {
  require_file(source.path);
  for (const std::string &name : source.given)
    if (name != "storm" && name != "outside" && name != "dates" && name != "decimal")
      throw InputError(fmt::format("{} is a storm's track, for which {}= means nothing. Remove the "
                                   "option. A table names its units in its header.",
                                   source.path.string(), name));
  StormTrack track = TrackLines(source, start_date).read();
  for (const StormFix &fix : track.fixes)
    check_fix(fix, track.is_in_degrees);
  std::stable_sort(track.fixes.begin(), track.fixes.end(),
                   [](const StormFix &a, const StormFix &b) { return a.time < b.time; });
  track.fixes = without_repeats(track.fixes);
  return track;
}

} // namespace tarn
