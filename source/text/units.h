#pragma once

// Units as people and CF spell them. UDUNITS knows neither cfs nor mm_h, takes "mb" for millibarns
// and "ms-1" for a frequency, and reads its database at each start.

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tarn {

struct Unit {
  /// Returns whether the two measure the same kind of quantity.
  bool is_like(const Unit &other) const;

  double factor = 1; // in SI units
  /// Of length, mass and time, and of anything else, such as a temperature.
  std::array<double, 4> powers = {};
};

/// Reads "mm/h", "kg m-2 s-1", "m s**-1", "cubic feet per second", "0.1 mm" and the like.
/// Nothing if the text is not wholly a unit.
std::optional<Unit> parse_unit(const std::string &text);

/// What a file says about a raster's or a column's values.
struct Label {
  std::string origin;      // for messages: the file, and its column
  std::string unit = {};   // from a place that is meant for one: an attribute, a line of units
  std::string name = {};   // the column's or the variable's, which may end in a unit
  std::string remark = {}; // a long name, or a comment that explains the column
  std::string standard_name = {}, positive = {}; // CF's attributes, in small letters
  std::optional<double> height_unit = {};        // that of its coordinate system, in m
};

/// Text in a label that reads as a unit.
struct UnitMention {
  enum class Certainty {
    stated,  // it is meant as the unit
    likely,  // it is the unit if it fits: "(in)" may be inches, or the way in
    possible // it is one word among others
  };

  std::string text;
  Unit unit;
  Certainty certainty;
};

/// Returns those of its unit, its name and its remark, in that order.
std::vector<UnitMention> units_in(const Label &label);

/// Text that is meant as a unit, whether or not it is a known one: `unit`, unless that is a word
/// for none such as "-", or else a rate in the name's brackets.
std::string meant_as_unit(const Label &label);

} // namespace tarn
