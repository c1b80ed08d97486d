#pragma once

#include "gis/coordinate_system.h"
#include "grid/lattice.h"
#include "text/file_source.h"
#include "text/units.h"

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

  /// With classes=, the attribute is that of column=, or else one of `class_names`, and a shape's
  /// value is its place in `classes`. Throws an InputError.
  explicit VectorFile(const FileSource &source, const std::vector<std::string> &class_names = {});

  std::vector<Shape> shapes;
  std::vector<std::string> classes;
  std::string class_attribute;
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

/// Lines with their heights and attributes, in their file's own coordinates.
struct LineFile {
  struct Line {
    std::string name, origin; // The name may be empty. The origin is for messages.
    std::vector<Position> points;
    std::vector<double> heights;     // of those, or none
    std::vector<std::string> values; // of the attributes, and empty where it has none
    std::set<std::size_t> varying;   // the attributes that change along it
  };

  std::vector<Line> lines;
  std::vector<Label> attributes;
  Label heights;
  CoordinateSystem system;
  std::size_t left_out = 0; // features that have no line
};

/// Reads the lines and outlines of a vector file, which must have some. Throws an InputError.
LineFile read_line_features(const FileSource &source);

} // namespace tarn
