#pragma once

#include "input/field_reader.h"

#include <tarn/plugins.h>

namespace tarn {

/// The surface and the discharges.
using FlowFields = std::array<KeyedField, 3>;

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

/// `exact` and `lattice` are read only when an exact boundary is made.
void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice);

} // namespace tarn
