#include "text/moment.h"

#include "text/text.h"

#include <boost/date_time/gregorian/gregorian_types.hpp>
#include <fmt/chrono.h>
#include <tarn/exceptions.h>

#include <cmath>
#include <map>

namespace tarn {
namespace {

/// Takes text apart from the front. A call that finds nothing takes nothing.
struct Cursor {
  std::string_view run_of(std::string_view set) {
    const std::string_view run = rest.substr(0, rest.find_first_not_of(set));
    rest.remove_prefix(run.size());
    return run;
  }
  std::string_view digits() { return run_of("0123456789"); }
  std::string_view letters() { return run_of("abcdefghijklmnopqrstuvwxyz"); }
  bool take(std::string_view word) {
    const bool found = rest.substr(0, word.size()) == word;
    rest.remove_prefix(found ? word.size() : 0);
    return found;
  }
  std::optional<int> number(std::size_t least, std::size_t most) {
    Cursor ahead = *this;
    const std::string_view run = ahead.digits();
    if (run.size() < least || run.size() > most)
      return std::nullopt;
    *this = ahead;
    return std::stoi(std::string(run));
  }
  /// Returns the number, from 1, of a name or of its first three or more letters.
  template <typename Names>
  std::optional<int> name_among(const Names &names) {
    Cursor ahead = *this;
    const std::string_view word = ahead.letters();
    for (std::size_t n = 0; n < names.size() && word.size() >= 3; ++n)
      if (std::string_view(names[n]).substr(0, word.size()) == word) {
        *this = ahead;
        return static_cast<int>(n + 1);
      }
    return std::nullopt;
  }

  std::string_view rest;
};

constexpr std::array month_names = {"january",   "february", "march",    "april",
                                    "may",       "june",     "july",     "august",
                                    "september", "october",  "november", "december"};
constexpr std::array day_names = {"monday", "tuesday",  "wednesday", "thursday",
                                  "friday", "saturday", "sunday"};

bool take_date(Cursor &text, Moment &moment) {
  if (text.name_among(day_names))
    text.run_of(",. ");
  int named = -1;
  std::array<std::size_t, 3> lengths{};
  std::array<std::string_view, 2> gaps;
  for (int n = 0; n < 3; ++n) {
    const std::size_t before = text.rest.size();
    std::optional<int> part = text.number(1, 4);
    lengths[n] = before - text.rest.size();
    if (!part && named < 0 && n < 2 && (part = text.name_among(month_names)))
      named = n;
    if (!part)
      return false;
    moment.date[n] = *part;
    for (const char *ending : {"st", "nd", "rd", "th"})
      if (n < 2 && text.take(ending))
        break;
    if (n < 2)
      gaps[n] = text.run_of("-/., ");
  }
  if (named < 0 && (gaps[0] != gaps[1] || gaps[0].find_first_of("-/.") != 0))
    return false;
  const bool year_first = lengths[0] == 4;
  if (lengths[1] > 2 || (year_first ? lengths[2] > 2 || named == 0
                                    : lengths[0] > 2 || (lengths[2] != 2 && lengths[2] != 4)))
    return false;
  moment.order = year_first                     ? DateOrder::ymd
                 : named == 0                   ? DateOrder::mdy
                 : named == 1 || gaps[0] == "." ? DateOrder::dmy
                                                : DateOrder::unknown;
  return moment.has_date = true;
}

bool take_clock(Cursor &text, Moment &moment) {
  std::optional<int> hours = text.number(1, moment.has_date ? 2 : 6), minutes = 0;
  const bool has_minutes = hours && text.take(":");
  if (has_minutes)
    minutes = text.number(2, 2);
  if (!hours || !minutes || *minutes > 59)
    return false;
  std::optional<double> seconds = 0;
  if (has_minutes && text.take(":")) {
    std::string digits(text.digits());
    if (text.take(".") || text.take(","))
      digits += "." + std::string(text.digits());
    seconds = to_number(digits);
  }
  text.run_of(" ");
  const bool morning = text.take("am") || text.take("a.m.");
  const bool evening = !morning && (text.take("pm") || text.take("p.m."));
  if (!seconds || *seconds >= 61 || (morning || evening ? *hours > 12 : !has_minutes) ||
      (moment.has_date && *hours > 24))
    return false;
  if (morning || evening)
    hours = *hours % 12 + (evening ? 12 : 0);
  moment.clock = 3600.0 * *hours + 60 * *minutes + *seconds;
  return moment.has_clock = true;
}

} // namespace

std::optional<double> parse_zone(std::string_view text) {
  // Where regions share a name, it is North America's or Europe's.
  static const std::map<std::string, double, std::less<>> hours = {
      {"", 0},     {"z", 0},    {"ut", 0},    {"utc", 0},   {"gmt", 0},   {"wet", 0},   {"west", 1},
      {"bst", 1},  {"cet", 1},  {"mez", 1},   {"cest", 2},  {"mesz", 2},  {"eet", 2},   {"eest", 3},
      {"jst", 9},  {"awst", 8}, {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}, {"ast", -4},
      {"adt", -3}, {"est", -5}, {"edt", -4},  {"cst", -6},  {"cdt", -5},  {"mst", -7},  {"mdt", -6},
      {"pst", -8}, {"pdt", -7}, {"akst", -9}, {"akdt", -8}, {"hst", -10}};
  const std::string lowered = normalise(text);
  Cursor cursor = {lowered};
  const auto known = hours.find(cursor.letters());
  if (lowered.empty() || known == hours.end())
    return std::nullopt;
  cursor.run_of(" ");
  if (cursor.rest.empty())
    return 3600 * known->second;
  const int sign = cursor.take("+") ? 1 : cursor.take("-") ? -1 : 0;
  std::optional<int> offset = cursor.number(4, 4);
  if (const auto whole = offset ? std::nullopt : cursor.number(1, 2))
    offset = 100 * *whole + (cursor.take(":") ? cursor.number(2, 2).value_or(99) : 0);
  if (sign == 0 || !offset || *offset > 1400 || *offset % 100 > 59 || !cursor.rest.empty())
    return std::nullopt;
  const int minutes = *offset / 100 * 60 + *offset % 100;
  return 3600 * known->second + sign * 60 * minutes;
}

std::optional<Moment> Moment::parse_digits(std::string_view text) {
  if (text.size() < 8 || text.size() > 14 || text.size() % 2 == 1 ||
      Cursor{text}.digits().size() != text.size())
    return std::nullopt;
  const std::string all = std::string(text) + "000000";
  const auto pair = [&](int at) { return std::stoi(all.substr(at, 2)); };
  Moment moment;
  moment.has_date = true;
  moment.has_clock = text.size() > 8;
  moment.date = {100 * pair(0) + pair(2), pair(4), pair(6)};
  moment.clock = 3600 * pair(8) + 60 * pair(10) + pair(12);
  const bool is_likely = pair(0) >= 18 && pair(0) <= 21 && pair(8) <= 24 && pair(10) < 60 &&
                         pair(12) <= 60 && moment.seconds();
  return is_likely ? std::optional(moment) : std::nullopt;
}

std::optional<Moment> Moment::parse(std::string_view text) {
  if (text.size() > 60)
    return std::nullopt;
  const std::string lowered = normalise(text);
  Cursor cursor = {lowered};
  std::optional<Moment> moment = Moment();
  if (lowered.size() > 9 && lowered[8] == 't' && parse_digits(lowered.substr(0, 8))) {
    std::string digits(cursor.digits());
    cursor.take("t");
    moment = parse_digits(digits.append(cursor.digits()));
  } else {
    if (Cursor ahead = cursor; take_date(ahead, *moment))
      cursor = ahead;
    else if (lowered.size() > 9 && lowered[8] == ' ')
      moment = parse_digits(cursor.digits()).value_or(Moment());
    else
      moment = Moment();
    if (!moment->has_date)
      cursor = {lowered};
    else if (!cursor.take("t") && !cursor.take(" at "))
      cursor.run_of(",_ ");
    if (!cursor.rest.empty() && !take_clock(cursor, *moment))
      return std::nullopt;
  }
  if (!moment || !(moment->has_date || moment->has_clock))
    return std::nullopt;
  moment->zone = parse_zone(cursor.rest);
  return moment->zone || cursor.rest.empty() ? moment : std::nullopt;
}

std::optional<double> Moment::seconds(DateOrder if_unknown) const {
  namespace calendar = boost::gregorian;
  const DateOrder used = order == DateOrder::unknown ? if_unknown : order;
  int year = date[used == DateOrder::ymd ? 0 : 2];
  const int month = date[used == DateOrder::mdy ? 0 : 1];
  const int day = date[used == DateOrder::ymd ? 2 : used == DateOrder::mdy ? 1 : 0];
  // As POSIX reads a year of two digits.
  year += year >= 100 ? 0 : year < 69 ? 2000 : 1900;
  if (used == DateOrder::unknown || year < 1400 || year > 9999 || month < 1 || month > 12 ||
      day < 1 || day > calendar::gregorian_calendar::end_of_month_day(year, month))
    return std::nullopt;
  const auto days = (calendar::date(year, month, day) - calendar::date(1970, 1, 1)).days();
  return 86400.0 * static_cast<double>(days) + clock;
}

Moment parse_start_date(const std::string &text) {
  std::optional<Moment> moment = Moment::parse(unquote(trim(text)));
  if (!moment)
    moment = Moment::parse_digits(trim(text));
  if (moment && moment->order == DateOrder::unknown && moment->date[2] > 99) {
    const auto day_first = moment->seconds(DateOrder::dmy),
               month_first = moment->seconds(DateOrder::mdy);
    if (!day_first || !month_first || day_first == month_first)
      moment->order = day_first ? DateOrder::dmy : DateOrder::mdy;
  }
  if (!moment || !moment->has_date || !moment->seconds())
    throw InputError(in_quotes(text) + " is no date, or leaves the order of day and month open. "
                                       "Write one such as 2019-10-01 06:30, and UTC or +01:00 "
                                       "after it for a time zone.");
  return *moment;
}

std::string describe_date(double seconds) {
  const double whole = std::floor(seconds);
  return fmt::format("{:%Y-%m-%d %H:%M:%S}", fmt::gmtime(static_cast<std::time_t>(whole))) +
         (seconds == whole ? "" : fmt::format("{:.6f}", seconds - whole).substr(1));
}

} // namespace tarn
