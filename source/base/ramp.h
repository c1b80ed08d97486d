#pragma once

#include <algorithm>

namespace tarn {

/// 0 at `from`, 1 at `to`, linear between them and level beyond.
inline double ramp(double x, double from, double to) {
  return std::clamp((x - from) / (to - from), 0.0, 1.0);
}

} // namespace tarn
