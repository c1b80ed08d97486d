#pragma once

#include <optional>

namespace tarn {

/// From now on SIGTERM, SIGINT and SIGUSR1 ask the run to stop. A second SIGINT ends it at once.
void catch_stop_signals();

/// Whether this process has had such a signal, or has run for longer than `wall_time_limit`.
bool should_stop(const std::optional<double> &wall_time_limit);

} // namespace tarn
