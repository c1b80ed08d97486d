#include "driver/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <iostream>

namespace tarn {

Progress::Progress(bool silent) : silent(silent), on_terminal(isatty(STDOUT_FILENO) != 0) {}

void Progress::say(const std::string &line) {
  if (!silent)
    std::cout << (line_is_open ? "\r\033[K" : "") << line << std::endl;
  line_is_open = false;
}

void Progress::start(double end_time) {
  end = end_time;
  watch = {};
}

void Progress::update(double time, long steps) {
  if (silent)
    return;
  const double seconds = watch.seconds(), done = time / end, waited = seconds - last_seconds;
  const int tenth = static_cast<int>(10 * done);
  if (on_terminal ? waited < 0.2 : tenth == last_tenth && waited < 60)
    return;
  last_seconds = seconds;
  last_tenth = tenth;
  const std::string line =
      fmt::format("{:3}%  t = {:.6g} s  step {}  {} left", static_cast<int>(100 * done), time,
                  steps, describe_duration(seconds * (1 - done) / done));
  if (!on_terminal)
    return say(line);
  std::cout << "\r\033[K" << line << std::flush;
  line_is_open = true;
}

std::string describe_duration(double seconds) {
  const auto whole = static_cast<long>(std::min(seconds, 1e15));
  if (whole < 60)
    return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 1 : 0);
  if (whole < 3600)
    return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

} // namespace tarn
