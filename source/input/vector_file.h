#pragma once

#include "input/file_source.h"
#include "input/frame.h"

namespace tarn {

/// The polygons of one layer of a vector file, through GDAL.
struct VectorFile {
  struct Shape {
    double value;
    std::vector<std::vector<Position>> rings; // holes too
  };

  /// Whether the file holds shapes, in a format that cannot be taken for a table or a raster.
  static bool recognises(const std::filesystem::path &path);

  /// Throws an InputError.
  explicit VectorFile(const FileSource &source);

  std::vector<Shape> shapes;
  CoordinateSystem system;
};

} // namespace tarn
