#pragma once

#include "driver/study_table.h"

namespace tarn {

/// Writes the maps over all runs, and the page that compares them. Returns the warnings about runs
/// that the maps leave out. Not collective.
std::vector<std::string> write_maps_and_page(const StudyTable &table,
                                             const std::filesystem::path &folder,
                                             const std::string &title);

} // namespace tarn
