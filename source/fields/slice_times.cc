#include "fields/slice_times.h"

#include "fields/totals.h"

#include <fmt/core.h>
#include <tarn/exceptions.h>

#include <algorithm>

namespace tarn {

SliceTimes::SliceTimes(const NetcdfVariable &variable, const FileSource &source,
                       const SliceUse &use)
    : variable(variable), holds(source.hold || use.measure.is_terrain),
      lacks_start(use.start_date.empty() && variable.clock.has_dates()),
      start(variable.clock.seconds_to(use.start_date)), times(variable.times) {
  for (double &time : times)
    time -= start;
  const bool is_told = source.totals != FileSource::Totals::no;
  const bool says_so = takes_totals(use.measure) &&
                       (names_amount(variable.label(), source) || variable.is_mean_in_time());
  if ((is_told || says_so) && !read_bounds(source) && is_told)
    times = interval_ends(times, source, variable.clock, start);
}

/// Takes the file's own intervals, unless it has none or totals= contradicts them.
bool SliceTimes::read_bounds(const FileSource &source) {
  const auto &bounds = variable.bounds;
  if (bounds.empty() ||
      (source.totals == FileSource::Totals::ending && variable.times[0] == bounds[0][0]) ||
      (source.totals == FileSource::Totals::starting && variable.times[0] == bounds[0][1]))
    return false;
  times = {bounds[0][0] - start};
  for (std::size_t n = 0; n < bounds.size(); ++n) {
    // Some files end a day at 23:59:59, or a month as its last day begins.
    const double end = n + 1 < bounds.size() ? bounds[n + 1][0] : bounds[n][1];
    if (std::abs(end - bounds[n][1]) > 0.04 * (bounds[n][1] - bounds[n][0]))
      throw InputError(fmt::format(
          "{} stands for the time until {}, but the next one for that from {}. {}",
          variable.describe(n), variable.clock.describe(bounds[n][1]), variable.clock.describe(end),
          end < bounds[n][1] ? "Take the differences of sums that run on."
                             : "Add the slices that are missing."));
    times.push_back(end - start);
  }
  return true;
}

void SliceTimes::require(double end) const {
  const bool is_late = times.front() > 1e-6, is_early = times.back() < end * (1 - 1e-8) - 1e-6;
  if (lacks_start && (is_late || is_early) && !(holds && times.front() <= end) &&
      times.front() > times.back() - times.front())
    throw InputError(fmt::format("{} has a date, so the run needs one to start from. Set "
                                 "Time/Start date, for example to {}.",
                                 variable.describe(0), variable.clock.describe(times.front())));
  if (holds || !(is_late || is_early))
    return;
  throw InputError(fmt::format(
      "{} is the {}, so the file covers t = {:.10g} to {:.10g} s, but the run needs 0 to {:.10g}, "
      "from {}. Change Time/{}, or add \", outside=hold\" to keep the first and the last slice.",
      variable.describe(is_late ? 0 : variable.times.size() - 1), is_late ? "first" : "last",
      times.front(), times.back(), end, variable.clock.describe(start),
      is_late || times.back() <= 0 ? "Start date" : "End"));
}

std::pair<std::size_t, double> SliceTimes::at(double time) const {
  // A host's run need not say beforehand when it ends.
  if (time > times.back() && !holds)
    require(time);
  const auto after = std::upper_bound(times.begin() + 1, times.end(), time);
  const std::size_t slice = std::min<std::size_t>(after - times.begin(), variable.times.size()) - 1;
  if (has_intervals() || after == times.end())
    return {slice, 0};
  return {slice, std::max(0.0, (time - times[slice]) / length(slice))};
}

std::vector<double> SliceTimes::knots() const {
  std::vector<double> all;
  for (const double time : times)
    all.insert(all.end(), has_intervals() ? 2 : 1, time);
  return all;
}

std::string SliceTimes::note() const {
  if (!lacks_start || variable.is_solution())
    return "";
  return fmt::format("the case has no Time/Start date, so t = 0 is {} in {}. Set the key to "
                     "confirm that.",
                     variable.clock.describe(0), variable.label().origin);
}

} // namespace tarn
