#pragma once

// Rasters in text. GDAL does not read GeoClaw's. In the others it takes a word for 0, shifts every
// value after a missing one, and rounds a list of points to single precision.

#include "grid/lattice.h"
#include "text/file_source.h"
#include "text/units.h"

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace tarn {

class TextGrid {
public:
  virtual ~TextGrid() = default;

  /// Returns the values in `box`, x fastest and south first, with NaN where the file says it has
  /// none.
  virtual std::vector<double> read(const Box &box) const = 0;

  Lattice pixels;
  std::optional<Label> label;      // if it has a header of names
  std::optional<double> axis_unit; // in m, if that names one
};

/// Returns whether the file starts like an ESRI ASCII grid, or GeoClaw's topography of type 2 or 3.
bool has_grid_header(const std::filesystem::path &path);

/// Checks the whole file. Of a large one it keeps only where its rows start. Throws an InputError.
std::unique_ptr<TextGrid> open_ascii_grid(const std::filesystem::path &path);

/// Returns whether the file has a header that starts with two coordinates and has a third name.
bool lists_points(const std::filesystem::path &path);

/// Reads rows of x, y and a value in any order: XYZ, and GeoClaw's type 1. Throws an InputError.
std::unique_ptr<TextGrid> open_point_list(const FileSource &source);

/// Where a NetCDF variable lies, by its coordinate variables. GDAL takes the last dimension for x,
/// accepts latitudes that are uneven by a tenth of a degree, and refuses axes without attributes.
struct NetcdfAxes {
  /// Returns nothing if it lacks such variables. Uneven ones are an InputError.
  static std::optional<NetcdfAxes> of(const std::filesystem::path &path,
                                      const std::string &variable);

  Index cells{};
  Position origin{}, step{};  // the outer corner of the first cell, and the way to the next
  std::string unit;           // that of x, in small letters
  bool is_transposed = false; // whether y runs fastest
};

} // namespace tarn
