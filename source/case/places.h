#pragma once

#include "fields/frame.h"
#include "gis/vector_file.h"

#include <tarn/parameters.h>

namespace tarn {

/// Returns the places that a key lists, and then those in its files, in the case's metres. All
/// faults are InputErrors.
std::vector<Place> read_places(const std::vector<Parameters::Place> &listed,
                               const std::vector<std::string> &files, const Frame &frame, int dim);

} // namespace tarn
