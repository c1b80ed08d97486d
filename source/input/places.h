#pragma once

#include "input/frame.h"

#include <tarn/parameters.h>

namespace tarn {

/// A gauge's point or a section's corners, in the case's metres.
struct Place {
  std::string name;
  std::vector<Position> points;
};

/// The places that a key lists, and then those in its files. All faults are InputErrors.
std::vector<Place> read_places(const std::vector<Parameters::Place> &listed,
                               const std::vector<std::string> &files, const Frame &frame, int dim);

} // namespace tarn
