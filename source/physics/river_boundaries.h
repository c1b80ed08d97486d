#pragma once
// Boundaries that set the flow: discharge, flow, normal depth and rating curve.

#include <tarn/plugins.h>

#include <vector>

namespace tarn {

class RiverBoundary : public FaceBoundary {
public:
  /// The water beside one face of the boundary.
  struct Edge {
    Position face;
    double width, surface, depth;
    double friction; // as BoundaryFace::friction
  };

  /// Whether it shares a total among its faces, and so must see them all.
  virtual bool needs_edges() const { return false; }

  /// Every rank gets the same `edges`, in the order of their faces. Solid cells have none.
  virtual void begin_step(double /*from*/, double /*to*/, const std::vector<Edge> & /*edges*/) {}

  /// The length of the stretch that was asked for, over that of its faces.
  double stretching = 1;
};

void add_river_boundaries(Plugins &plugins);

} // namespace tarn
