#pragma once

// The tracks of cyclones, as agencies publish them.

#include "text/file_source.h"

#include <array>
#include <cmath>

namespace tarn {

/// A storm at one time, in SI units. What the file does not give is NaN.
struct StormFix {
  std::string origin; // "file:line"
  double time = 0;    // since the start of the run
  std::array<double, 2> place = {};
  double max_wind = NAN, central_pressure = NAN, max_wind_radius = NAN, ambient_pressure = NAN;
};

struct StormTrack {
  /// Reads ATCF, HURDAT2, GeoClaw's form or a table. Throws an InputError.
  static StormTrack read(const FileSource &source, const std::string &start_date);

  std::vector<StormFix> fixes;                            // in the order of time
  bool is_in_degrees = true;                              // or else the columns are x and y
  std::array<std::optional<double>, 2> length_units = {}; // of x and y in m, if they are named
};

/// One of the storms in a file.
struct ListedStorm {
  std::string id, name;
  std::vector<std::size_t> rows = {};
};

/// Returns the rows of the storm that storm= names, or of the only one. Throws an InputError.
std::vector<std::size_t> rows_of_chosen_storm(const std::vector<ListedStorm> &storms,
                                              const FileSource &source);

/// Reads a longitude (axis 0) or latitude such as "94.5W". Nothing if it ends in no such letter.
std::optional<double> lettered_degrees(const std::string &cell, int axis);

/// Reads the rows of a table as they stand. Throws an InputError.
StormTrack read_track_table(const FileSource &source, const std::string &start_date);

} // namespace tarn
