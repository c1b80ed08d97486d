// Boost's calendar is Gregorian only, and starts in 1400.

#include "text/calendar.h"

#include "text/moment.h"
#include "text/text.h"
#include "text/units.h"

#include <fmt/core.h>
#include <tarn/exceptions.h>

#include <cmath>
#include <map>

namespace tarn {
namespace {

constexpr double seconds_in_day = 86400;

} // namespace

CfClock::CfClock(const std::string &units, const std::string &calendar) {
  static const std::map<std::string, Calendar> calendars = {
      {"", Calendar::mixed},
      {"standard", Calendar::mixed},
      {"gregorian", Calendar::mixed},
      {"proleptic_gregorian", Calendar::gregorian},
      {"julian", Calendar::julian},
      {"noleap", Calendar::no_leap},
      {"no_leap", Calendar::no_leap},
      {"365_day", Calendar::no_leap},
      {"all_leap", Calendar::all_leap},
      {"366_day", Calendar::all_leap},
      {"360", Calendar::thirty_days},
      {"360_day", Calendar::thirty_days}};
  const auto known = calendars.find(normalise(calendar));
  if (known == calendars.end())
    throw InputError("its calendar " + in_quotes(calendar) +
                     " is unknown. Use standard, proleptic_gregorian, julian, noleap, all_leap or "
                     "360_day.");
  kind = known->second;

  const auto refusal = [&] {
    return InputError("its times are in " + in_quotes(units) +
                      ". Give them units such as \"hours since 2020-06-01 12:00\".");
  };
  const std::string text = normalise(units);
  const std::size_t since = text.find(" since ");
  const std::string word = text.substr(0, since);
  const std::optional<Unit> step = word.rfind("nanosec", 0) == 0    ? parse_unit("1e-9 s")
                                   : word.rfind("microsec", 0) == 0 ? parse_unit("1e-6 s")
                                                                    : parse_unit(word);
  if (!step || !step->is_like({1, {0, 0, 1}}))
    throw refusal();
  unit = step->factor;
  if (since == std::string::npos)
    return;
  is_dated = true;
  months_in_unit = word.rfind("mo", 0) == 0 ? 1 : word[0] == 'y' ? 12 : 0;

  // As in "1-1-1 0:0:0.0 -6:00", any number may be short, and all after the month may be missing.
  std::string rest = text.substr(since + 7);
  const auto take = [&](std::string_view before, const char *letters, double otherwise) {
    const std::size_t start = before.empty() ? 0 : 1;
    if (rest.empty() || (start > 0 && before.find(rest[0]) == std::string_view::npos))
      return otherwise;
    const std::size_t end = std::min(rest.find_first_not_of(letters, start), rest.size());
    const std::optional<double> number = to_number(rest.substr(start, end - start));
    rest.erase(0, number ? end : 0);
    return number.value_or(otherwise);
  };
  constexpr const char *digits = "0123456789";
  const double year = take("", digits, -1), month = take("-/", digits, -1),
               day = take("-/", digits, 1), hour = take(" t_", digits, 0),
               minute = take(":", digits, 0), second = take(":", "0123456789.", 0);
  rest = trim(rest);
  zone = parse_zone(rest.find_first_of(digits) == 0 ? "+" + rest : rest);
  if (year < 0 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31 || hour > 24 ||
      minute > 59 || second > 61 || (!zone && !rest.empty()))
    throw refusal();
  first_month = std::lround(12 * year + month - 1);
  into_month = (day - 1) * seconds_in_day + 3600 * hour + 60 * minute + second;
  // The Gregorian calendar began on the 15th, which followed the 4th.
  if (kind == Calendar::mixed && first_month == 12 * 1582 + 9 && day >= 15)
    into_month -= 10 * seconds_in_day;
}

double CfClock::first_day_of(long month) const {
  const auto count = static_cast<double>(month);
  if (kind == Calendar::thirty_days)
    return 30 * count;
  // A year that starts in March has its leap day last.
  const double year = std::floor((count - 2) / 12),
               day = std::floor((153 * (count - 2 - 12 * year) + 2) / 5);
  if (kind == Calendar::no_leap || kind == Calendar::all_leap)
    return (kind == Calendar::no_leap ? 365 : 366) * year + day;
  const double julian = 365 * year + std::floor(year / 4) + day;
  return kind == Calendar::julian || (kind == Calendar::mixed && month <= 12 * 1582 + 9)
             ? julian
             : julian - std::floor(year / 100) + std::floor(year / 400) + 2;
}

long CfClock::month_of(double day) const {
  long month = std::lround(day / 30.4);
  while (first_day_of(month) > day)
    --month;
  while (first_day_of(month + 1) <= day)
    ++month;
  return month;
}

double CfClock::reference_day() const {
  return first_day_of(first_month) + into_month / seconds_in_day;
}

double CfClock::seconds(double value) const {
  if (!(std::abs(value * unit) < 1e12))
    return NAN;
  // A fraction of a day is seldom exact.
  if (months_in_unit == 0)
    return unit > 1 ? std::round(value * unit * 100) / 100 : value * unit;
  const double months = value * months_in_unit, whole = std::floor(months);
  const long month = first_month + std::lround(whole);
  return seconds_in_day * (first_day_of(month) - first_day_of(first_month) +
                           (months - whole) * (first_day_of(month + 1) - first_day_of(month)));
}

double CfClock::seconds_to(const std::string &start_date) const {
  if (!is_dated || start_date.empty())
    return 0;
  const Moment start = parse_start_date(start_date);
  const std::string date = describe_date(*start.seconds() - start.clock);
  const long month = 12 * std::stol(date.substr(0, 4)) + std::stol(date.substr(5, 2)) - 1;
  const double day = first_day_of(month) + std::stod(date.substr(8, 2)) - 1;
  if (day >= first_day_of(month + 1))
    throw InputError("its calendar has no " + date.substr(0, 10) + ". Change Time/Start date.");
  // CF's times are in UTC unless they name a zone. A start without one is on the file's clock.
  return (day - first_day_of(first_month)) * seconds_in_day + start.clock - into_month +
         (start.zone ? zone.value_or(0) - *start.zone : 0);
}

double CfClock::month_at(double seconds) const {
  const long month = month_of(reference_day() + seconds / seconds_in_day);
  return seconds_in_day * (first_day_of(month + 1) - first_day_of(month));
}

std::string CfClock::describe(double seconds) const {
  if (!is_dated)
    return fmt::format("{:.10g} s", seconds);
  const double whole = std::round(seconds + into_month), days = std::floor(whole / seconds_in_day),
               day = first_day_of(first_month) + days;
  const long month = month_of(day), clock = std::lround(whole - days * seconds_in_day);
  return fmt::format("{:04}-{:02}-{:02} {:02}:{:02}:{:02}", month / 12, month % 12 + 1,
                     std::lround(day - first_day_of(month)) + 1, clock / 3600, clock / 60 % 60,
                     clock % 60);
}

} // namespace tarn
