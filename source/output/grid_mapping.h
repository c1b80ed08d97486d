#pragma once

// A coordinate system in the terms of the CF conventions, version 1.8.

#include "gis/coordinate_system.h"

#include <map>
#include <vector>

namespace tarn {

struct GridMapping {
  /// `scratch` is a file that may be written and removed.
  GridMapping(const CoordinateSystem &system, const std::filesystem::path &scratch);

  std::string name; // empty if CF has nothing like it
  std::map<std::string, std::vector<double>> numbers;
  bool is_exact = false; // Otherwise CF asks for each point's longitude and latitude.
};

/// Turns coordinates into degrees, in place. Returns false if the system has no place on Earth.
bool to_degrees(const CoordinateSystem &system, std::vector<double> &x, std::vector<double> &y);

} // namespace tarn
