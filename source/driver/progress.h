#pragma once

#include "base/machine.h"

#include <string>

namespace tarn {

/// Tells how a run is going: in one line that renews itself on a terminal, in plain lines in a log.
class Progress {
public:
  /// Only the root speaks. A quiet one only warns.
  Progress(bool is_root, bool quiet);

  void say(const std::string &line);
  void warn(const std::string &warning);
  void clear_line();
  void start(double start_time, double end_time);
  void update(double time, long steps);

private:
  bool is_root, silent, on_terminal;
  bool line_is_open = false;
  double begin = 0, end = 0;
  Stopwatch watch;
  double last_seconds = 0;
  int last_tenth = 0;
};

/// Returns text such as "42 s", "3 min 05 s" or "2 h 10 min".
std::string describe_duration(double seconds);

} // namespace tarn
