#pragma once

// The observers that write Tarn's results. Making one writes nothing, and does not communicate.

#include "case/geometry.h"
#include "output/maxima.h"
#include "output/windows.h"
#include "time/solver.h"

#include <filesystem>

namespace tarn {

/// Returns whether any of the results needs each point's records.
bool needs_maxima(const Parameters::Output &output);

using NamedObservers = std::vector<std::pair<std::string, std::shared_ptr<GridObserver>>>;

/// Makes those that the keys of Output ask for. Those of a window have no name.
NamedObservers make_standard_observers(const Parameters &parameters, const Frame &frame,
                                       const Sides &sides, const OutputPlaces &places,
                                       Solver &solver, const Maxima *maxima);

std::unique_ptr<GridObserver> make_final_table(const std::filesystem::path &folder,
                                               bool has_levels);
std::unique_ptr<GridObserver> make_maxima_table(const std::filesystem::path &folder,
                                                const Maxima &maxima, bool has_levels);

/// A gauge or a section outside the water's reach is an InputError.
std::unique_ptr<GridObserver> make_gauges(const Parameters &parameters, const Frame &frame,
                                          const Sides &sides, const std::vector<Place> &places,
                                          const StateView &state);
std::unique_ptr<GridObserver> make_sections(const Parameters &parameters, const Frame &frame,
                                            const std::vector<Place> &places, Solver &solver);

std::unique_ptr<GridObserver> make_vtu_series(const Parameters &parameters, bool has_levels);
/// These map a `window`, or else the base grid.
std::unique_ptr<GridObserver> make_netcdf_series(const Parameters &parameters, const Frame &frame,
                                                 const StateView &state, const Maxima *maxima,
                                                 const std::optional<Window> &window);
std::unique_ptr<GridObserver> make_geotiffs(const std::filesystem::path &folder, const Frame &frame,
                                            const Maxima &maxima,
                                            const std::optional<Window> &window);

/// Makes those that add what a study combines: the bed, and the greatest depth if no format has it.
std::vector<std::shared_ptr<GridObserver>> make_maps_for_study(const Parameters::Output &output,
                                                               const Frame &frame, Solver &solver,
                                                               const Maxima &maxima);

} // namespace tarn
