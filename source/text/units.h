#pragma once

// Units as people and CF spell them. UDUNITS knows neither cfs nor mm_h, takes "mb" for millibarns
// and "ms-1" for a frequency, and reads its database at each start.

#include <array>
#include <optional>
#include <string>

namespace tarn {

struct Unit {
  /// Whether the two measure the same kind of quantity.
  bool is_like(const Unit &other) const;

  double factor = 1; // in SI units
  /// Of length, mass and time, and of anything else, such as a temperature.
  std::array<double, 4> powers = {};
};

/// Reads "mm/h", "kg m-2 s-1", "m s**-1", "cubic feet per second", "0.1 mm" and the like.
/// Nothing if the text is not wholly a unit.
std::optional<Unit> parse_unit(const std::string &text);

} // namespace tarn
