#pragma once

#include "fields/scalar_field.h"
#include "gis/coordinate_system.h"
#include "text/reading_rules.h"

#include <string>

namespace tarn {

/// Takes places from the case's metres to a file's coordinates, and back.
class Transform {
public:
  Position to_file(const Position &place) const;
  Position from_file(Position place) const;

  /// The transform must be affine. Both corners take their longitudes from the same turn of the
  /// globe.
  Bounds from_file(const Bounds &box) const;

  bool is_affine() const { return !forward; }

private:
  friend class Frame;

  Position origin = {0, 0}, scale = {1, 1};
  std::shared_ptr<void> forward, backward;
  double file_unit = 1;                                // in those that `forward` gives
  std::optional<double> own_longitude, file_longitude; // near which longitudes are taken
};

/// Returns the largest box along the axes that lies inside a file's box, whose edges may be curved.
Bounds inscribed_box(const Transform &transform, const Bounds &box);

/// How the case's metres lie on the map, whose coordinates are those of the bed raster. On the
/// sphere both are degrees, and differ only by whole turns of the longitude.
class Frame {
public:
  /// What the case says about its place, before the bed is read.
  struct Site {
    std::vector<double> lower, upper; // the corners on the map, if they are given
    std::optional<Lattice> mesh;      // a host's, in the case's metres
  };

  /// Makes a raster's system the map, and chooses metres that are true on the domain.
  void adopt(const CoordinateSystem &system, const Bounds &extent);

  /// Makes degrees the case's coordinates. It comes after `site` is set, and before `adopt`.
  void lay_on_sphere();
  bool is_sphere() const { return on_sphere; }

  /// Returns the domain in metres, if the frame was made for it and not for the whole raster.
  const std::optional<Bounds> &window() const { return own_window; }

  bool is_stretched() const { return has_stretch; }

  /// Takes a file in no known system to be in the map's. `middle` is a place in it. Throws an
  /// InputError.
  Transform to_file(const CoordinateSystem &system, const Position &middle,
                    const std::string &name) const;

  /// GeoJSON counts as degrees unless it says otherwise, but people write any coordinates into it.
  CoordinateSystem believed(const CoordinateSystem &claimed, const Bounds &extent) const;

  Position from_map(const Position &place) const { return of_map.from_file(place); }
  Position to_map(const Position &place) const { return of_map.to_file(place); }

  const CoordinateSystem &map() const { return map_system; }
  bool is_identity() const { return description.empty(); }

  /// Says how metres come from the map's coordinates, or nothing if they are the same.
  const std::string &describe() const { return description; }

  /// Returns whether the map's coordinates are the metres, only shifted and stretched.
  bool is_affine() const { return of_map.is_affine(); }

  /// Places a lattice for other programs: on the map if `is_affine`, and else on the projection.
  std::pair<Lattice, CoordinateSystem> georeference(Lattice lattice) const;

  /// Describes it for messages, in the map's coordinates.
  std::string describe_extent(Lattice lattice) const;

  /// These say what had to be assumed of the files, for the user to check.
  mutable std::vector<std::string> notes;

  Site site;
  ReadingRules rules;

private:
  void place_on_sphere(const Bounds &extent);
  void lay_on_raster(const Bounds &extent);
  void lay_on_domain(const Bounds &extent);
  void project_degrees(const Bounds &part);
  void correct_stretch(const Bounds &part);
  void place_window(const Bounds &part, const Bounds &extent);
  bool holds(const Lattice &mesh, const Bounds &extent) const;

  CoordinateSystem map_system,
      plane; // the metres are the plane's coordinates, shifted and stretched
  Transform of_plane, of_map;
  std::string description;
  std::optional<Bounds> own_window;
  bool has_stretch = false, on_sphere = false;
};

} // namespace tarn
