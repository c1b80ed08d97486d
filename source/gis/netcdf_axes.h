#pragma once

#include "grid/lattice.h"

#include <filesystem>
#include <optional>
#include <string>

namespace tarn {

/// Where a NetCDF variable lies, by its coordinate variables. GDAL takes the last dimension for x,
/// accepts latitudes that are uneven by a tenth of a degree, and refuses axes without attributes.
struct NetcdfAxes {
  /// Nothing if it lacks such variables. Uneven ones are an InputError.
  static std::optional<NetcdfAxes> of(const std::filesystem::path &path,
                                      const std::string &variable);

  Index cells{};
  Position origin{}, step{};  // the outer corner of the first cell, and the way to the next
  std::string unit;           // that of x, in small letters
  bool is_transposed = false; // whether y runs fastest
};

} // namespace tarn
