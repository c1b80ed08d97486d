#include "driver/recorder.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace tarn {

Schedule::Schedule(const Parameters &parameters)
    : times(parameters.output.times), interval(parameters.output.interval) {
  std::sort(times.begin(), times.end());
  const double end = parameters.time.end.value_or(0);
  for (const auto &[key, gap, most] :
       {std::tuple("Output/Interval", interval, 1e6),
        std::tuple("Output/Gauge interval", parameters.output.gauge_interval, 1e9)})
    if (gap && end / *gap > most)
      throw InputError(
          key, fmt::format("this asks for {:.3g} outputs, and the limit is {:g}. Make it longer.",
                           end / *gap, most));
}

double Schedule::next_after(double time) const {
  // Times that differ only by round-off are one.
  const double later = time * (1 + 1e-12);
  const auto listed = std::upper_bound(times.begin(), times.end(), later);
  const double next = listed == times.end() ? std::numeric_limits<double>::infinity() : *listed;
  if (!interval)
    return next;
  // Rounding to 15 digits makes 3 * 0.1 the 0.3 that was meant.
  const double regular = round_to_digits((std::floor(later / *interval) + 1) * *interval, 15);
  return regular < next * (1 - 1e-12) ? regular : next;
}

} // namespace tarn
