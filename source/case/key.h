#pragma once

#include "case/plugin_call.h"
#include "fields/measure.h"

#include <tarn/parameters.h>

namespace tarn {

/// One key of a parameter file, bound to a member of a Parameters object.
struct Key {
  /// Applies a change to each path in a value.
  using Paths = std::string (*)(const std::string &, const PathChange &);

  struct Binding {
    std::function<std::string()> get;
    std::function<void(const std::string &)> set; // throws an InputError
    Paths paths = nullptr;
    const Field *field = nullptr; // if the value is one
  };

  std::string section, name;
  Binding value;
  std::string meaning;
  Measure measure = {}; // of a field

  std::string full_name() const { return section.empty() ? name : section + "/" + name; }
};

constexpr double water_density = 1000;

/// Returns the measure of rain or infiltration, which nature keeps below `greatest`.
Measure water_rate(double greatest, const char *advice);

/// Returns the measure of a key, such as "Physics/Bed", or of a plugin's argument, such as "flow:
/// depth". One that is not listed gets lengths, speeds, flows and pressures in SI units.
Measure measure_of(const std::string &name);

/// These return the measures of the layers that start with "add:" and with "cut:".
Measure measure_of_addition(Measure sum);
Measure measure_of_cut();

} // namespace tarn
