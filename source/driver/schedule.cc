#include "driver/schedule.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace tarn {

std::vector<double> output_times(const Parameters &parameters) {
  if (!parameters.time.end)
    throw InputError("Time/End", "the key is missing. Set the time in seconds at which to stop.");
  const double end = *parameters.time.end;
  const Parameters::Output &output = parameters.output;
  for (const auto &[key, interval, most] :
       {std::tuple("Output/Interval", output.interval, 1e6),
        std::tuple("Output/Gauge interval", output.gauge_interval, 1e9)})
    if (interval && end / *interval > most)
      throw InputError(key, fmt::format("this asks for {:.3g} outputs, and the limit is {:g}. Make "
                                        "it longer.",
                                        end / *interval, most));

  std::set<double> times = {0, end};
  const auto add = [&](double time) {
    const double blur = 1e-12 * end;
    if (time<end && * times.lower_bound(time - blur)> time + blur)
      times.insert(time);
  };
  std::for_each(output.times.begin(), output.times.end(), add);
  // Rounding to 15 digits makes 3 * 0.1 the 0.3 that was meant.
  for (int n = 1; output.interval && n * *output.interval < end; ++n)
    add(std::stod(fmt::format("{:.15g}", n * *output.interval)));
  return {std::next(times.begin()), times.end()};
}

} // namespace tarn
