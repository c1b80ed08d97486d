#pragma once

#include "gis/coordinate_system.h"
#include "gis/raster_formats.h"
#include "grid/lattice.h"
#include "text/file_source.h"
#include "text/reading_rules.h"

#include <memory>
#include <vector>

namespace tarn {

/// A raster of one band, with its rows counted from the south.
class RasterFile {
public:
  /// Returns whether the file is in a raster format with a header. A bare list of points is not.
  static bool recognises(const std::filesystem::path &path);

  RasterFile(const FileSource &source, const ReadingRules &rules);
  ~RasterFile();

  const Lattice &lattice() const { return pixels; }
  std::string name() const { return source.path.string(); }

  /// Returns the system as the options or the file declare it.
  const CoordinateSystem &system() const { return coordinates; }

  Label label() const;

  /// Returns whether the file says that its values are classes: by a palette, by their names, or as
  /// bits.
  bool holds_classes() const;

  /// Returns values from all over the file, without those that mark no data.
  std::vector<double> sample() const;

  /// Returns the values in `box`, x fastest, scaled as the file says, and NaN where there are no
  /// data.
  std::vector<double> read(const Box &box) const;

private:
  void choose_variable();
  void refuse_indirection() const;
  void read_netcdf_axes();
  void convert_axes(double unit);
  void read_geometry();
  void read_system();
  double unpacked(double stored) const { return stored * packing_scale + packing_offset; }
  std::vector<double> read_marked(const Box &box) const;
  std::vector<double> read_stored(const Box &box) const;

  FileSource source;
  std::unique_ptr<TextGrid> text_grid;
  std::unique_ptr<void, void (*)(void *)> dataset;
  std::optional<NetcdfAxes> netcdf_axes;
  Lattice pixels;
  double packing_scale = 1, packing_offset = 0;
  CoordinateSystem coordinates;
  std::array<bool, 2> reversed = {false, false};
};

} // namespace tarn
