#pragma once

// What `tarn check` expects of a run that has not begun. All calls are collective.

#include "driver/simulation.h"

namespace tarn {

/// Says which method and precision suit the initial state, and how to choose them.
std::string advise_method(const Simulation &simulation);

/// Says whether the case's waves are short enough to need the equations of Green and Naghdi.
std::string advise_dispersion(const Simulation &simulation);

/// Says how long the steps will take on this machine. For that it takes some, which moves the water
/// and writes nothing.
std::string forecast_time(Simulation &simulation);

} // namespace tarn
