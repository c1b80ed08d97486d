#pragma once

#include <optional>
#include <string>

namespace tarn {

/// A time axis of the CF conventions, such as "hours since 1900-01-01", in one of their calendars.
class CfClock {
public:
  /// A bare unit such as "hours" has no dates. What is neither is an InputError.
  CfClock(const std::string &units, const std::string &calendar);

  /// Returns the seconds from the axis's reference date to one of its values.
  double seconds(double value) const;

  /// Returns those to Time/Start date, which is read as a day of this calendar.
  double seconds_to(const std::string &start_date) const;

  /// Returns the seconds in the month that holds a time.
  double month_at(double seconds) const;

  bool has_dates() const { return is_dated; }
  std::string describe(double seconds) const;

private:
  enum class Calendar { mixed, gregorian, julian, no_leap, all_leap, thirty_days };

  /// Both count months from January of the year 0.
  double first_day_of(long month) const;
  long month_of(double day) const;
  double reference_day() const;

  Calendar kind = Calendar::mixed;
  bool is_dated = false;
  double unit = 1; // in s, unless it is in months
  int months_in_unit = 0;
  long first_month = 0;
  double into_month = 0; // s
  std::optional<double> zone;
};

} // namespace tarn
