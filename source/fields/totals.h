#pragma once

// Values that stand for intervals of time, such as the rain of each hour.

#include "fields/conversion.h"
#include "fields/samples.h"
#include "text/calendar.h"

namespace tarn {

/// Returns whether totals can be given for it: it is a rate of rain, or a flow.
bool takes_totals(const Measure &measure);

/// Returns whether the label, or units= in its place, names a depth of water or a volume.
bool names_amount(const Label &label, const FileSource &source);

/// Turns the values of intervals into rates. They are sums, or mean rates if their unit is a
/// rate's.
struct TotalsUnit {
  /// Throws an InputError.
  TotalsUnit(const Label &label, const FileSource &source, const Measure &measure,
             const Frame &frame, int dim);

  double factor = 1;
  bool is_sum = true; // so that it is yet to be divided by the interval's length
};

/// Returns the n + 1 ends of the intervals that end or start at n rising times. The open one is as
/// long as its neighbour, or among months is a month of `clock`, which shows `start` at t = 0.
std::vector<double> interval_ends(const std::vector<double> &times, const FileSource &source,
                                  const CfClock &clock, double start);

/// Returns a series that jumps from each interval's rate to the next.
Samples rates_of(const std::vector<double> &ends, const std::vector<double> &values, bool are_sums);

} // namespace tarn
