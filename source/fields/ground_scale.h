#pragma once

#include "fields/frame.h"

namespace tarn {

/// How a projected map lies on the ground, over one part of it.
struct GroundScale {
  /// Returns nothing if the system is not known well enough, or the part is off the globe.
  static std::optional<GroundScale> of(const CoordinateSystem &map, const Bounds &part);

  /// Returns a conformal projection that is true in the part's middle, with x along the map's x.
  CoordinateSystem local_plane(const CoordinateSystem &map) const;

  // In the middle:
  Position metres;  // on the ground, for a unit of the map along each axis
  Position degrees; // the longitude and the latitude
  double turn;      // the angle in degrees from the east to the map's x, anticlockwise

  // The greatest relative error of a length:
  double error_of_map;     // or of an area, if the map's units are taken at their word
  double error_of_scaling; // if they are multiplied by `metres`
  double error_of_plane;   // on the local plane
};

} // namespace tarn
