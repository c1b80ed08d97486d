#pragma once

#include "input/measure.h"

namespace tarn {

/// That of a key, such as "Physics/Rain", or of a plugin's argument, such as "flow: depth".
/// One that is not listed gets lengths, speeds, flows and pressures in SI units.
Measure measure_of(const std::string &name);

/// Whether measure_of() lists it.
bool has_measure(const std::string &name);

/// That of the layers of a stack that start with "add:" and with "cut:".
Measure measure_of_addition(Measure sum);
Measure measure_of_cut();

} // namespace tarn
