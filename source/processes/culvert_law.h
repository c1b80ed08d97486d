// The flow through a culvert, after Schall et al. (2012), Hydraulic Design of Highway Culverts,
// third edition, FHWA-HIF-12-026, known as HDS-5.
#pragma once

namespace tarn {

/// A round or a rectangular barrel, in m.
struct Barrel {
  double area() const;

  bool is_round = true;
  double width = 0, height = 0, length = 0;
  double manning = 0;
  double entrance = 0; // the coefficient of that loss, which also tells the kind of the inlet
  double gravity = 0;
};

/// The elevations at one end of a barrel.
struct BarrelEnd {
  double invert, level;
};

/// Returns the lesser of the flows under inlet and outlet control, in m^3/s. It is 0 unless the
/// water at the `inlet` is above that at the `outlet`, and above both inverts.
double culvert_flow(const Barrel &barrel, const BarrelEnd &inlet, const BarrelEnd &outlet);

} // namespace tarn
