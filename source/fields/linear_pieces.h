#pragma once

#include "fields/scalar_field.h"

#include <algorithm>

namespace tarn {

/// Returns the mean of a field in time alone that is linear between its `knots`, or nothing if the
/// interval holds none of them.
inline std::optional<double> mean_across_knots(const ScalarField &field,
                                               const std::vector<double> &knots, double from,
                                               double to) {
  const auto first = std::lower_bound(knots.begin(), knots.end(), from),
             last = std::upper_bound(first, knots.end(), to);
  if (first == last)
    return std::nullopt;
  double sum = 0, start = from;
  for (auto knot = first; knot != last; start = *knot++)
    sum += (*knot - start) * field.value({}, 0.5 * (start + *knot));
  return (sum + (to - start) * field.value({}, 0.5 * (start + to))) / (to - from);
}

} // namespace tarn
