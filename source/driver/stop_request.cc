#include "driver/command_line.h"

#include "base/machine.h"

#include <atomic>
#include <csignal>

namespace tarn {
namespace {

std::atomic<bool> has_had_signal = false;
const Stopwatch since_program_start;

} // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGINT, SIGUSR1}) {
    struct sigaction action = {};
    action.sa_handler = [](int /*number*/) { has_had_signal = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
}

bool should_stop(const std::optional<double> &wall_time_limit) {
  return has_had_signal || (wall_time_limit && since_program_start.seconds() >= *wall_time_limit);
}

} // namespace tarn
