#include "text/table.h"

#include "text/moment.h"
#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace tarn {
namespace {

/// The columns that hold a table's times, and how to read a row of them.
struct DateColumns {
  std::vector<std::size_t> columns;
  std::function<std::optional<Moment>(std::size_t row)> read;
};

bool is_named(const Table &table, std::size_t column, const std::set<std::string> &names) {
  const Cells words = table.words(column);
  return std::any_of(words.begin(), words.end(), [&](auto &word) { return names.count(word) > 0; });
}

template <typename Test>
bool all_cells(const Table &table, std::size_t column, const Test &test) {
  for (std::size_t row = 0; row < table.n_rows(); ++row)
    if (!table.text(row, column).empty() && !test(table.text(row, column)))
      return false;
  return table.kind(column) != CellKind::empty;
}

bool all_within(const Table &table, std::size_t column, double least, double greatest) {
  return all_cells(table, column, [&](std::string cell) {
    std::replace(cell.begin(), cell.end(), ',', '.');
    const double value = to_number(cell).value_or(NAN);
    return value >= least && value <= greatest;
  });
}

std::string joined_cells(const Table &table, std::size_t row,
                         const std::vector<std::size_t> &columns) {
  std::string text;
  for (const std::size_t column : columns)
    text += " " + table.text(row, column);
  return trim(text);
}

/// Finds a date, a time of day, AM or PM and a zone, each of which may have its own column.
std::optional<DateColumns> written_dates(const Table &table, std::size_t first) {
  const bool is_digits = table.kind(first) == CellKind::number &&
                         all_cells(table, first, Moment::parse_digits) &&
                         !is_named(table, first, {"site", "station", "stn", "id"});
  if (!is_digits && table.kind(first) != CellKind::date && table.kind(first) != CellKind::clock)
    return std::nullopt;
  std::vector<std::size_t> columns = {first};
  for (std::size_t next = first + 1; next < table.n_columns(); ++next) {
    std::vector<std::size_t> more = columns;
    more.insert(table.kind(next) == CellKind::date ? more.begin() : more.end(), next);
    if (table.kind(next) <= CellKind::number || !Moment::parse(joined_cells(table, 0, more)))
      break;
    columns = more;
  }
  const std::size_t next = first + columns.size();
  if (next < table.n_columns() && is_named(table, next, {"tz", "zone", "timezone"}))
    columns.push_back(next);
  // Weather services count the hours of a day in a column of their own.
  const bool has_hours =
      next < table.n_columns() && columns.size() == 1 && table.words(next).size() == 1 &&
      is_named(table, next, {"hh", "hour", "hr"}) && all_within(table, next, 0, 24);
  DateColumns found = {columns, [&table, columns, has_hours, next](std::size_t row) {
                         const std::string text = joined_cells(table, row, columns);
                         auto moment = Moment::parse_digits(text);
                         if (!moment)
                           moment = Moment::parse(text);
                         if (moment && has_hours && !moment->has_clock)
                           moment->clock = 3600 * table.number(row, next).value_or(0);
                         return moment;
                       }};
  if (has_hours)
    found.columns.push_back(next);
  return found;
}

/// Finds a column each for the year, month and day, and perhaps the hour, minute and second.
std::optional<DateColumns> dates_in_parts(const Table &table, std::size_t first) {
  static const std::array<std::set<std::string>, 6> names = {{{"yy", "yyyy", "year", "yr"},
                                                              {"mm", "mo", "month", "mon"},
                                                              {"dd", "dy", "day"},
                                                              {"hh", "hr", "hour"},
                                                              {"mm", "mn", "min", "minute"},
                                                              {"ss", "sec", "second", "s"}}};
  constexpr std::array<double, 6> greatest = {2200, 12, 31, 24, 59, 61};
  const auto is_part = [&](std::size_t part, std::size_t column) {
    return table.names().empty()
               ? column + 1 < table.n_columns() &&
                     all_within(table, column,
                                part == 0  ? 1800
                                : part < 3 ? 1
                                           : 0,
                                greatest[part]) &&
                     all_cells(table, column,
                               [](const std::string &cell) {
                                 return cell.find_first_of(".,") == std::string::npos;
                               })
               : column < table.n_columns() && !table.words(column).empty() &&
                     names[part].count(table.words(column)[0]) > 0;
  };
  std::vector<std::size_t> columns;
  const bool day_first =
      !table.names().empty() && is_part(2, first) && is_part(1, first + 1) && is_part(0, first + 2);
  if (day_first)
    columns = {first + 2, first + 1, first};
  while (columns.size() < 6 && is_part(columns.size(), first + columns.size()))
    columns.push_back(first + columns.size());
  if (columns.size() < 3)
    return std::nullopt;
  return DateColumns{columns, [&table, columns](std::size_t row) -> std::optional<Moment> {
                       Moment moment;
                       moment.has_date = true;
                       for (std::size_t n = 0; n < columns.size(); ++n) {
                         const double part = table.number(row, columns[n]).value_or(-1);
                         if (part < 0 || part > 9999)
                           return std::nullopt;
                         if (n < 3)
                           moment.date[n] = static_cast<int>(part);
                         else
                           moment.clock += part * std::pow(60, 5 - n);
                       }
                       return moment;
                     }};
}

/// Finds Unix's seconds since 1970, or a spreadsheet's days since 1900.
std::optional<DateColumns> counted_dates(const Table &table, std::size_t column, bool has_start) {
  const bool may_be_time =
      table.names().empty()
          ? column == 0
          : is_named(table, column,
                     {"t", "time", "date", "datetime", "datum", "timestamp", "unix", "epoch"});
  const bool in_days =
      is_named(table, column, {"date", "datetime", "datum"}) && all_within(table, column, 1e3, 1e5);
  const bool in_seconds = may_be_time && has_start && all_within(table, column, 3e8, 5e9);
  const bool in_milliseconds = may_be_time && has_start && all_within(table, column, 3e11, 5e12);
  if (!in_days && !in_seconds && !in_milliseconds)
    return std::nullopt;
  return DateColumns{{column}, [=, &table](std::size_t row) -> std::optional<Moment> {
                       const auto count = table.number(row, column);
                       if (!count)
                         return std::nullopt;
                       Moment moment;
                       moment.has_date = true;
                       moment.clock = in_days ? std::round((*count - 25569) * 86400)
                                              : *count / (in_seconds ? 1 : 1000);
                       if (!in_days)
                         moment.zone = 0;
                       return moment;
                     }};
}

std::optional<DateColumns> find_dates(const Table &table, bool has_start) {
  for (std::size_t c = 0; c < table.n_columns(); ++c) {
    if (auto found = written_dates(table, c))
      return found;
    if (auto found = table.names().empty() && c > 0 ? std::nullopt : dates_in_parts(table, c))
      return found;
    if (auto found = counted_dates(table, c, has_start))
      return found;
  }
  return std::nullopt;
}

/// Finds a zone as in "Time (GMT)" or "# Timezone : UTC+1".
std::optional<double> declared_zone(const Table &table, const std::vector<std::size_t> &columns) {
  std::vector<std::string> phrases;
  for (const std::size_t column : columns)
    if (column < table.names().size())
      phrases.push_back(table.names()[column]);
  for (const std::string &line : table.preamble())
    for (const char *label : {"timezone", "time zone", "zeitbezug", "zeitzone"})
      if (const std::size_t at = normalise(line).find(label); at != std::string::npos)
        phrases.push_back(normalise(line).substr(at));
  for (std::string phrase : phrases) {
    std::replace_if(
        phrase.begin(), phrase.end(),
        [](char c) { return std::string_view("()[]_;,\"=").find(c) != std::string_view::npos; },
        ' ');
    phrase = normalise(phrase.substr(0, 100));
    for (std::size_t at = 0; at < phrase.size(); ++at)
      if (const auto zone = parse_zone(phrase.substr(at + 1));
          zone && (phrase[at] == ' ' || phrase[at] == ':'))
        return zone;
  }
  return std::nullopt;
}

DateOrder find_order(const Table &table, const std::vector<std::optional<Moment>> &moments,
                     std::size_t column) {
  std::optional<std::size_t> doubtful;
  for (std::size_t row = 0; row < moments.size(); ++row) {
    if (!moments[row] || moments[row]->order != DateOrder::unknown)
      continue;
    const auto [first, second, last] = moments[row]->date;
    const bool may_start_with_year = last < 100 && table.text(row, column).find('-') < 3;
    if (!may_start_with_year && std::max(first, second) > 12)
      return first > 12 ? DateOrder::dmy : DateOrder::mdy;
    if (!doubtful && (first != second || may_start_with_year))
      doubtful = row;
  }
  if (const Cells words = table.words(column); doubtful) {
    const auto day = std::find(words.begin(), words.end(), "dd"),
               month = std::find(words.begin(), words.end(), "mm");
    if (day != words.end() && month != words.end() && std::max(day, month) + 1 < words.end() &&
        std::max(day, month)[1][0] == 'y')
      return day < month ? DateOrder::dmy : DateOrder::mdy;
    throw InputError(
        fmt::format("{}: {} is ambiguous: no row tells the day from the month. Add \", "
                    "dates=dmy\", \", dates=mdy\" or \", dates=ymd\".",
                    table.place(*doubtful), in_quotes(table.text(*doubtful, column))));
  }
  return DateOrder::dmy;
}

} // namespace

std::optional<Timeline> Timeline::of(const Table &table, const FileSource &source,
                                     const std::string &start_date) {
  const std::optional<DateColumns> dates = find_dates(table, !start_date.empty());
  if (!dates)
    return std::nullopt;
  const auto refuse = [&](std::size_t row, const std::string &cause) {
    throw InputError(fmt::format("{}: {} {}", table.place(row),
                                 in_quotes(joined_cells(table, row, dates->columns)), cause));
  };
  std::vector<std::optional<Moment>> moments(table.n_rows());
  for (std::size_t row = 0; row < moments.size(); ++row)
    if (!joined_cells(table, row, dates->columns).empty() && !(moments[row] = dates->read(row)))
      refuse(row, "is no date or time that Tarn knows. Write it as 2019-10-01 06:30, with UTC or "
                  "+01:00 for a zone.");
  const DateOrder order = source.date_order != DateOrder::unknown
                              ? source.date_order
                              : find_order(table, moments, dates->columns[0]);
  const Moment start = start_date.empty() ? Moment() : parse_start_date(start_date);
  const std::optional<double> file_zone = declared_zone(table, dates->columns);

  Timeline timeline = {dates->columns, std::vector<std::optional<double>>(moments.size()), true};
  std::optional<double> start_zone = start.zone, first_zone;
  double nearest = INFINITY, previous = -INFINITY;
  bool has_two_zones = false;
  for (std::size_t row = 0; row < moments.size(); ++row) {
    if (!moments[row])
      continue;
    Moment &moment = *moments[row];
    // Points in a date mean that the day comes first, unless the option says otherwise.
    if (source.date_order != DateOrder::unknown && moment.order == DateOrder::dmy &&
        words_of(table.text(row, dates->columns[0])).empty())
      moment.order = DateOrder::unknown;
    if (!moment.has_date && table.kind(dates->columns[0]) != CellKind::clock)
      refuse(row, "has no date. Give one in every row.");
    const std::optional<double> seconds = moment.seconds(order);
    if (!seconds)
      refuse(row, "is no day of the calendar. Mend it, or name the order with \", dates=dmy\" or "
                  "\", dates=mdy\".");
    if (moment.has_date && !start.has_date)
      refuse(row, "is a date, so the run needs one to start from. Set Time/Start date, for "
                  "example to " +
                      describe_date(*seconds) + ".");
    const double time = *seconds - (moment.has_date ? *start.seconds() : start.clock);
    timeline.times[row] = time;
    timeline.is_sorted_by_clock = timeline.is_sorted_by_clock && time >= previous;
    previous = time;
    moment.zone = moment.zone ? moment.zone : file_zone;
    first_zone = first_zone ? first_zone : moment.zone;
    has_two_zones = has_two_zones || moment.zone != first_zone;
    // A start without a zone is on the clock that the table keeps at that time.
    if (!start.zone && moment.zone && std::abs(time) < nearest) {
      nearest = std::abs(time);
      start_zone = moment.zone;
    }
  }
  for (std::size_t row = 0; row < moments.size(); ++row)
    if (moments[row] && moments[row]->zone)
      *timeline.times[row] += *start_zone - *moments[row]->zone;
  timeline.is_sorted_by_clock = timeline.is_sorted_by_clock && has_two_zones;
  return timeline;
}

} // namespace tarn
