#pragma once

#include "fields/slices.h"

namespace tarn {

/// When each slice of a variable holds, in the run's seconds. All errors are InputErrors.
class SliceTimes {
public:
  /// `variable` must outlive it.
  SliceTimes(const NetcdfVariable &variable, const FileSource &source, const SliceUse &use);

  /// Refuses a run from 0 to `end` that the slices do not cover, unless they may be held.
  void require(double end) const;

  /// Returns the slice at or before a time, and the share that the next one has.
  std::pair<std::size_t, double> at(double time) const;

  /// Returns the times at which it bends, and twice those at which it jumps.
  std::vector<double> knots() const;

  double length(std::size_t slice) const { return times[slice + 1] - times[slice]; }

  /// Returns whether the slices stand for intervals, and not for instants.
  bool has_intervals() const { return times.size() > variable.times.size(); }

  /// Returns what had to be assumed, or nothing.
  std::string note() const;

private:
  bool read_bounds(const FileSource &source);

  const NetcdfVariable &variable;
  bool holds, lacks_start;
  double start;              // on the variable's clock
  std::vector<double> times; // of the slices, or of the ends of their intervals
};

} // namespace tarn
