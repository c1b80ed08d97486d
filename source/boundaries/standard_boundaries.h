#pragma once

// Tarn's own boundary conditions.

#include "case/field_reader.h"

#include <tarn/plugins.h>

namespace tarn {

/// The surface and the discharges.
using FlowFields = std::array<KeyedField, 3>;

/// Registers all of Tarn's own. `exact` and `lattice` are read only when an exact one is made.
void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice);
void add_open_boundaries(Plugins &plugins);
void add_river_boundaries(Plugins &plugins);

/// An open side or the end of a river, neither of which can drive a tide. They need more from Tarn
/// than the interface of Boundary gives.
class PassiveBoundary {
public:
  /// The water beside one face of the boundary.
  struct Edge {
    Position face;
    double width, surface, depth;
    double friction; // as BoundaryFace::friction
  };

  virtual ~PassiveBoundary() = default;

  /// Returns null for any other condition. These classes are not public, so each object was made
  /// for one problem alone, which may change it.
  static PassiveBoundary *of(const Boundary &boundary) {
    return dynamic_cast<PassiveBoundary *>(const_cast<Boundary *>(&boundary));
  }

  /// Returns whether it shares a total among its faces, and so must see them all.
  virtual bool needs_edges() const { return false; }

  virtual void begin_step(double /*from*/, double /*to*/) {}
  /// Shares the total of a step of the base grid. All ranks and levels get the same `edges`, in the
  /// order of their faces. Solid cells have none, and one under a finer level has no width.
  virtual void share_among(const std::vector<Edge> & /*edges*/, double /*from*/, double /*to*/) {}

  double stretching = 1;   // the length of the stretch that was asked for, over that of its faces
  double sponge_width = 0; // of an absorbing layer in front of it, in m
};

} // namespace tarn
