#include "driver/progress.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <utility>

namespace tarn {
namespace {

bool writes_to_terminal() {
  if (isatty(STDOUT_FILENO) == 0)
    return false;
  if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
    return true;
  // Open MPI gives each rank a terminal, wherever the output of mpirun itself goes.
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/1", getppid()), ignored);
  return target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0;
}

} // namespace

Progress::Progress(bool is_root, bool quiet)
    : is_root(is_root), silent(quiet || !is_root), on_terminal(writes_to_terminal()) {}

void Progress::clear_line() {
  if (std::exchange(line_is_open, false))
    std::cout << "\r\033[K" << std::flush;
}

void Progress::say(const std::string &line) {
  clear_line();
  if (!silent)
    std::cout << line << std::endl;
}

void Progress::warn(const std::string &warning) {
  clear_line();
  if (is_root)
    std::cerr << "tarn: warning: " + warning + "\n" << std::flush;
}

void Progress::start(double start_time, double end_time) {
  begin = start_time;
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
                  steps, describe_duration(seconds * (end - time) / (time - begin)));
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
