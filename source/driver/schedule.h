#pragma once

#include <tarn/parameters.h>

#include <vector>

namespace tarn {

/// The times of snapshots.
class Schedule {
public:
  /// Throws an InputError if there would be absurdly many.
  explicit Schedule(const Parameters &parameters);

  /// Returns the first output time after `time`, or infinity.
  double next_after(double time) const;

private:
  std::vector<double> times;
  std::optional<double> interval;
};

} // namespace tarn
