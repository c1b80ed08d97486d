#pragma once

// What lies beyond an open face. With subcritical flow one wave comes in, so the inside alone
// cannot say what happens there.

#include <tarn/boundary.h>

namespace tarn {

/// The water beyond a face, as the start of the run suggests it.
struct Outside {
  enum class Kind {
    land,  // dry, so nothing comes in
    river, // a sheet of water that follows the bed
    sea,   // a body of water that keeps its level and its current
    slice  // more of the same: the side cuts through a plane wave or a dam
  };

  Kind kind = Kind::land;
  double level = 0, depth = 0; // on the face
  double inflow_velocity = 0, tangential_velocity = 0;
};

/// A sea lets a wave out by answering a rise of its level with an outflow. A current that lasts,
/// such as a river's or the wind's, would then need a lasting rise. So the sea outside takes up
/// such a current, slowly enough to let waves pass.
struct LastingCurrent {
  /// Follows a step `dt` that ends with the surface `rise` above the level. A wave with the
  /// `celerity` needs `crossing_time` for the whole domain.
  void follow(double rise, double dt, double celerity, double crossing_time, double gravity);

  double outflow_velocity = 0;
  double reference_rise = 0; // the rise has kept this sign, and stayed under twice this,
  double duration = 0;       // for so long
};

/// The face that Tarn hands to every Boundary. Its own conditions use the further members.
struct SideFace : BoundaryFace {
  static const SideFace &of(const BoundaryFace &face) {
    return static_cast<const SideFace &>(face);
  }

  Outside outside;
  double lasting_outflow_velocity = 0;
  double spacing = 0; // along the axis
  bool manning = true;
};

} // namespace tarn
