#pragma once

#include "gis/coordinate_system.h"
#include "grid/lattice.h"
#include "text/file_source.h"

namespace tarn {

/// The polygons of one layer of a vector file, through GDAL.
struct VectorFile {
  struct Shape {
    double value;                             // as the file or value= gives it
    std::vector<std::vector<Position>> rings; // holes too
  };

  /// Returns whether the file holds shapes, in a format that cannot be taken for a table or a
  /// raster.
  static bool recognises(const std::filesystem::path &path);

  explicit VectorFile(const FileSource &source); // Throws an InputError.

  std::vector<Shape> shapes;
  CoordinateSystem system;
};

/// A named point, or the corners of a named line.
struct Place {
  std::string name;
  std::vector<Position> points;
};

/// Places in their file's own coordinates.
struct PlaceFile {
  std::vector<Place> places;
  CoordinateSystem system;
};

/// Reads the points and lines of a vector file, which must have some. Throws an InputError.
PlaceFile read_features(const FileSource &source);

} // namespace tarn
