#pragma once

#include "input/scalar_field.h"

#include <filesystem>
#include <string>

namespace tarn {

/// A coordinate system. Files often name none.
class CoordinateSystem {
public:
  CoordinateSystem() = default;

  /// From an OGRSpatialReferenceH, which may be null.
  static CoordinateSystem of(void *handle);

  /// "EPSG:NUMBER", "degrees", "metres" or "feet". Anything else is an InputError.
  static CoordinateSystem named(const std::string &name);

  /// From the .prj file beside `path`, if it has one. A faulty one is an InputError.
  static CoordinateSystem beside(const std::filesystem::path &path);

  bool is_known() const { return !wkt.empty() || has_unit; }

  std::string wkt; // empty if no more than the unit is known
  bool has_unit = false, is_geographic = false;
  double unit = 1;                   // in m, unless it is geographic
  std::optional<double> height_unit; // in m
};

/// Takes places from the case's metres to a file's coordinates, and back.
class Transform {
public:
  Position to_file(const Position &place) const;
  Position from_file(Position place) const;

  /// Whether it only shifts and stretches each axis.
  bool is_affine() const { return !forward; }

private:
  friend class Frame;

  Position origin = {0, 0}, scale = {1, 1};
  std::shared_ptr<void> forward, backward;
  std::optional<double> own_longitude, file_longitude; // near which longitudes are taken
};

/// How the case's metres lie on the map, whose coordinates are those of the bed raster.
class Frame {
public:
  /// Projects the map if it is in degrees, about the middle of `extent`.
  void adopt(const CoordinateSystem &system, const Bounds &extent);

  /// A file in no known system is in the map's. `middle` is a place in it. Throws an InputError.
  Transform to_file(const CoordinateSystem &system, const Position &middle,
                    const std::string &name) const;

  /// GeoJSON counts as degrees unless it says otherwise, but people write any coordinates into it.
  CoordinateSystem believed(const CoordinateSystem &claimed, const Bounds &extent) const;

  Position from_map(const Position &place) const { return of_map.from_file(place); }
  Position to_map(const Position &place) const { return of_map.to_file(place); }

  const CoordinateSystem &map() const { return map_system; }
  bool is_identity() const { return description.empty(); }

  /// How metres come from the map's coordinates; empty if they are the same.
  const std::string &describe() const { return description; }

  /// Whether the map's coordinates are the metres, only shifted and stretched.
  bool is_affine() const { return of_map.is_affine(); }

  /// A lattice's place for other programs: on the map if `is_affine`, and else on the projection.
  std::pair<Lattice, CoordinateSystem> georeference(Lattice lattice) const;

  /// For messages, in the map's coordinates.
  std::string describe_extent(Lattice lattice) const;

  /// What had to be assumed of the files, for the user to check.
  mutable std::vector<std::string> notes;

private:
  CoordinateSystem map_system,
      plane; // the metres are the plane's coordinates, shifted and stretched
  Transform of_plane, of_map;
  std::string description;
};

} // namespace tarn
