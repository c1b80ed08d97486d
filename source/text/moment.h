#pragma once

// Dates and times of day, as people write them.

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace tarn {

enum class DateOrder { unknown, ymd, dmy, mdy };

/// A date, a time of day, or both.
struct Moment {
  /// Returns nothing if the text is neither, as for a bare number, even one such as 20191001.
  static std::optional<Moment> parse(std::string_view text);

  /// Reads eight to fourteen digits: YYYYMMDD, then perhaps hh, mm and ss.
  static std::optional<Moment> parse_digits(std::string_view text);

  /// Counts the seconds since 1970 on its own clock, or gives nothing if there is no such day.
  std::optional<double> seconds(DateOrder if_unknown = DateOrder::unknown) const;

  bool has_date = false, has_clock = false;
  std::array<int, 3> date = {1970, 1, 1}; // as it was written
  DateOrder order = DateOrder::ymd;
  double clock = 0;           // s since midnight
  std::optional<double> zone; // s ahead of UTC
};

/// Returns the seconds by which "UTC", "PDT" or "+01:00" is ahead of UTC.
std::optional<double> parse_zone(std::string_view text);

/// Reads Time/Start date, with its year first. Anything ambiguous is an InputError.
Moment parse_start_date(const std::string &text);

/// Turns seconds since 1970 into text such as 2019-10-01 06:30:00.
std::string describe_date(double seconds);

} // namespace tarn
