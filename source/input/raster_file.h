#pragma once

#include "grid/lattice.h"
#include "input/file_source.h"
#include "input/frame.h"
#include "input/netcdf_axes.h"
#include "input/text_grid.h"

#include <memory>
#include <vector>

namespace tarn {

/// A raster of one band, with its rows counted from the south.
class RasterFile {
public:
  /// Whether the file is in a raster format with a header. A bare list of points is not.
  static bool recognises(const std::filesystem::path &path);

  explicit RasterFile(const FileSource &source);
  ~RasterFile();
  RasterFile(const RasterFile &) = delete;
  RasterFile &operator=(const RasterFile &) = delete;

  const Lattice &lattice() const { return pixels; }
  std::string name() const { return source.path.string(); }

  /// As the options or the file declare it.
  const CoordinateSystem &system() const { return coordinates; }

  /// The metres in the values' unit, if the file says that it is a length.
  std::optional<double> declared_unit() const;

  /// Whether the file says that its values grow downwards.
  bool counts_downwards() const;

  /// The values in `box`, x fastest, scaled as the file says, and NaN where there are no data.
  std::vector<double> read(const Box &box) const;

private:
  void choose_variable();
  void refuse_indirection() const;
  void read_netcdf_axes();
  void convert_netcdf_axes();
  void read_geometry();
  void read_system();
  std::vector<double> read_stored(const Box &box) const;

  FileSource source;
  std::unique_ptr<TextGrid> text_grid;
  std::unique_ptr<void, void (*)(void *)> dataset;
  std::optional<NetcdfAxes> netcdf_axes;
  Lattice pixels;
  CoordinateSystem coordinates;
  std::array<bool, 2> reversed = {false, false};
};

} // namespace tarn
