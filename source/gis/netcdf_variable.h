#pragma once

#include "gis/coordinate_system.h"
#include "gis/netcdf_input.h"
#include "gis/raster_formats.h"
#include "text/calendar.h"

namespace tarn {

/// Returns whether people mark gaps with such a value.
bool is_usual_mark(double value);

/// Where the pixels of a slice lie: on two rising axes, or each at its own longitude and latitude.
struct PixelCentres {
  /// Returns the pixels as a raster's, if the axes are evenly spaced.
  std::optional<Lattice> lattice() const;

  Index cells = {1, 1};
  std::array<std::vector<double>, 2> along; // for each pixel, x fastest, if it is curvilinear
  bool is_curvilinear = false;
  CoordinateSystem system;
};

/// A NetCDF variable as slices in the order of time. GDAL would hold a band for each slice, and
/// knows neither times nor curvilinear grids. All errors are InputErrors.
class NetcdfVariable {
public:
  /// Returns null unless the source names a variable that is more than a plain raster. With
  /// `or_solution`, one snapshot in Tarn's own solution.nc is enough.
  static std::shared_ptr<const NetcdfVariable> open(const FileSource &source,
                                                    bool or_solution = false);

  /// Returns whether `open` would give one, and throws nothing.
  static bool has_slices(const FileSource &source);

  /// Returns another variable on the same axes, or null.
  std::shared_ptr<const NetcdfVariable> sibling(const std::string &name) const;

  std::string name() const { return file->name(id); }
  Label label() const;
  bool is_solution() const;

  /// Returns whether its cell_methods say that each value is a mean over time.
  bool is_mean_in_time() const;

  /// Returns the number of the slice at a time on its own clock, or of the last.
  std::size_t slice_at(std::optional<double> time) const;

  /// Returns words such as "slice 3 of rain.nc (2020-06-01 14:00:00)".
  std::string describe(std::size_t slice) const;

  /// Returns the values in `box`, x fastest, with NaN where there are no data. Threads may call it.
  std::vector<double> read(std::size_t slice, const Box &box) const;

  /// Returns a slice for a RasterFile.
  static std::unique_ptr<TextGrid> as_raster(std::shared_ptr<const NetcdfVariable> variable,
                                             std::size_t slice);

  PixelCentres centres;
  CfClock clock = {"s", ""};
  std::vector<double> times;                 // since the clock's reference date; none if steady
  std::vector<std::array<double, 2>> bounds; // of each time, if the file has them

private:
  NetcdfVariable(std::shared_ptr<const NetcdfInput> file, int id, FileSource source);

  static std::shared_ptr<NetcdfVariable> find(const FileSource &source, bool or_solution);
  void find_time();
  void find_axes();
  void find_degrees();
  void choose_level();
  void read_times();
  void read_centres();
  void read_system();
  std::size_t length(int place) const { return place < 0 ? 1 : file->length(dimensions[place]); }

  std::shared_ptr<const NetcdfInput> file;
  int id;
  FileSource source;
  std::vector<int> dimensions;
  std::vector<std::size_t> first;          // along each dimension, the index of the chosen level
  int time_place = -1, time_variable = -1; // Places count among `dimensions`.
  Index axis_places = {-1, -1}, degree_variables = {-1, -1};
  std::array<bool, 2> is_reversed = {false, false};
  bool runs_backwards = false;
};

} // namespace tarn
