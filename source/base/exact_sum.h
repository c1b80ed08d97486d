#pragma once

#include "base/parallel.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace tarn {

/// A sum in fixed point, to 2e-24, so that it does not depend on the order of its terms or on how
/// ranks share them.
class ExactSum {
public:
  void operator+=(double term) {
    if (!(std::abs(term) < 1e12)) {
      beyond_range += term;
      return;
    }
    const double scaled = term * 0x1p16;
    const auto whole = static_cast<std::int64_t>(scaled);
    units += whole * (static_cast<__int128>(1) << 63) +
             static_cast<std::int64_t>((scaled - static_cast<double>(whole)) * 0x1p63);
  }
  void operator+=(const ExactSum &other) {
    units += other.units;
    beyond_range += other.beyond_range;
  }

  /// Adds the same term many times.
  void add(double term, std::size_t count) {
    ExactSum one;
    one += term;
    units += one.units * static_cast<__int128>(count);
    beyond_range += one.beyond_range * static_cast<double>(count);
  }

  bool is_zero() const { return units == 0 && beyond_range == 0; }
  double value() const { return static_cast<double>(units) * 0x1p-79 + beyond_range; }

  /// Returns doubles whose sum is this one, without rounding.
  std::vector<double> parts() const {
    std::vector<double> result = {beyond_range};
    for (__int128 rest = units; rest != 0;) {
      const double part = std::clamp(static_cast<double>(rest), -0x1p118, 0x1p118);
      result.push_back(part * 0x1p-79);
      rest -= static_cast<__int128>(part);
    }
    return result;
  }

  /// Collective.
  ExactSum over_ranks(const Communicator &communicator) const {
    ExactSum total;
    for (const ExactSum &part : communicator.gather(std::vector{*this}, true))
      total += part;
    return total;
  }

private:
  __int128 units = 0;
  double beyond_range = 0;
};

} // namespace tarn
