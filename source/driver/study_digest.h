// What a study keeps of each run, so that it need not read the case again to compare them.
#pragma once

#include "operator/problem.h"
#include "report/parts.h"

#include <nlohmann/json_fwd.hpp>

#include <filesystem>

namespace tarn {

/// Reads those of gauges, sections and structures. Throws an InputError.
std::vector<Observation> observations_of(const Problem &problem);

/// Sums up a finished run in its folder: `figures` and their `columns` for study.csv, thinned
/// `series`, the `places` of the gauges, and the `areas` of its maps, of which "" is the domain.
void write_digest(const Problem &problem, double end, bool has_maps);

/// Returns whether the run has all that a study with or without maps needs of it.
bool has_digest(const Parameters &parameters, bool has_maps);

/// It is empty for a run with nothing to compare.
nlohmann::json read_digest(const std::filesystem::path &run_folder);

/// Returns how the names of an area's maps begin.
inline std::string map_prefix(const std::string &area) {
  return area.empty() ? "" : area + "_";
}

} // namespace tarn
