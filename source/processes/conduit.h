#pragma once

#include "case/structure.h"
#include "grid/lattice.h"
#include "processes/culvert_law.h"

namespace tarn {

/// What a culvert or a pump is, whatever the mesh.
struct Conduit {
  struct End {
    Position place;
    std::array<double, 2> outward; // a unit vector, away from the conduit
    std::optional<double> invert;
    std::vector<std::array<Position, 2>> levees; // the pieces of them that are near
  };

  struct Pump {
    double flow, on, off;
  };

  /// These check the options. The first point of `given` is the first end.
  static Conduit culvert(const Structure &given, const FieldReader &reader);
  static Conduit pump_of(const Structure &given, const FieldReader &reader);

  /// Returns the side of a square as large as its opening. A pump's would pass its flow at 1 m/s.
  double size() const { return std::sqrt(pump ? pump->flow : barrel.area()); }

  std::array<End, 2> ends;
  Barrel barrel; // A pump's has only a length.
  bool has_flap = false;
  std::optional<Pump> pump;
};

} // namespace tarn
