#pragma once

#include "fields/measure.h"

namespace tarn {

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
