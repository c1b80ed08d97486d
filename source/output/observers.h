#pragma once

// The observers that write Tarn's results. Making one writes nothing, and does not communicate.

#include "input/frame.h"
#include "output/observer.h"

#include <tarn/parameters.h>

#include <filesystem>
#include <memory>

namespace tarn {

/// Registers them all, and returns the names of those that the keys of Output ask for.
std::vector<std::string> add_standard_observers(Plugins &plugins, const Parameters &parameters,
                                                const Frame &frame, const StateView &state);

/// final.csv
std::unique_ptr<Observer> make_final_table(const std::filesystem::path &folder);

/// gauges.csv. A gauge outside the water's reach is an InputError.
std::unique_ptr<Observer> make_gauges(const Parameters &parameters, const Frame &frame,
                                      const StateView &state);

/// maxima.csv
std::unique_ptr<Observer> make_maxima(const Parameters &parameters, const Grid &grid);

/// solution.pvd and its snapshots
std::unique_ptr<Observer> make_vtu_series(const Parameters &parameters);

} // namespace tarn
