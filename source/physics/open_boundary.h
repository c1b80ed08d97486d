#pragma once

#include <tarn/plugins.h>

namespace tarn {

/// Joins the domain to the Outside of each face.
class OpenBoundary : public Boundary {
public:
  std::optional<double> fill(const BoundaryFace &face, double time, FlowPoint *ghosts,
                             int count) const final;
};

/// The problem lays a sponge in front of it.
class AbsorbingBoundary final : public OpenBoundary {
public:
  explicit AbsorbingBoundary(const PluginSetup &setup);

  const double width;
};

} // namespace tarn
