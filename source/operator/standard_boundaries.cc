#include "operator/standard_boundaries.h"

#include "input/slope.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace tarn {
namespace {

class Open : public Boundary {
public:
  void fill(const BoundaryFace & /*face*/, double /*time*/, FlowPoint * /*ghosts*/,
            int /*count*/) const override {}
};

class Wall final : public Open {
public:
  bool is_wall() const override { return true; }
};

class Exact final : public Boundary {
public:
  Exact(FlowFields solution, const Lattice &lattice)
      : solution(std::move(solution)), lattice(lattice) {}

  bool continues_bed() const override { return true; }

  void fill(const BoundaryFace & /*face*/, double time, FlowPoint *ghosts,
            int count) const override {
    for (FlowPoint *ghost = ghosts; ghost != ghosts + count; ++ghost) {
      for (int c = 0; c <= lattice.dim; ++c) {
        const Profile f = [&](const Position &p) { return solution[c](p, time); };
        const auto kind =
            solution[c].depends_on_position() ? Differences::pointwise : Differences::none;
        ghost->value[c] = f(ghost->position);
        for (int a = 0; a < lattice.dim; ++a)
          ghost->slope[a][c] = slope_of(f, kind, lattice, ghost->position, ghost->value[c], a);
      }
      if (ghost->value[0] <= ghost->bed)
        *ghost = {ghost->position, ghost->bed, {ghost->bed, 0, 0}, {}};
    }
  }

private:
  FlowFields solution;
  Lattice lattice;
};

/// A boundary that sets the celerity on the face and keeps the outgoing invariant u - 2c.
class CharacteristicBoundary : public FaceBoundary {
public:
  explicit CharacteristicBoundary(const PluginSetup &setup) : surface(setup.field("elevation")) {}

  State on_face(const BoundaryFace &face, const State &inside, double time) const final {
    const double given = surface(face.position, time);
    if (!std::isfinite(given))
      return {NAN, NAN, NAN, NAN};
    const double c = celerity(face, inside.surface);
    // Nothing travels upstream against a supercritical outflow, unless it is drowned.
    if (inside.inflow_velocity < -c && given <= inside.surface + sequent_rise(face, inside))
      return inside;
    // Nor can the outflow get shallower than critical.
    const double critical = std::min(-(inside.inflow_velocity + c) / 3, 0.0);
    const double change = std::max({celerity_change(face, inside, given), critical, -c});
    const double rise = change * (2 * c + change) / face.gravity;
    // With one condition given, the inflow can be no faster than critical.
    const double inflow = std::min(inside.inflow_velocity + 2 * change, c + change);
    return {inside.surface + rise, std::max(inside.depth + rise, 0.0), inflow,
            inside.tangential_velocity};
  }

protected:
  static double celerity(const BoundaryFace &face, double surface) {
    return std::sqrt(face.gravity * std::max(surface - face.interior[0].bed, 0.0));
  }

  /// The celerity on the face less that inside. It is exactly 0 for still water.
  virtual double celerity_change(const BoundaryFace &face, const State &inside,
                                 double given) const = 0;

private:
  /// The height of the hydraulic jump that a supercritical flow can hold in place.
  static double sequent_rise(const BoundaryFace &face, const State &flow) {
    const double h = flow.depth, u = flow.inflow_velocity;
    return std::sqrt(0.25 * h * h + 2 * h * u * u / face.gravity) - 1.5 * h;
  }

  PluginSetup::FieldValues surface;
};

class Surface final : public CharacteristicBoundary {
  using CharacteristicBoundary::CharacteristicBoundary;

  double celerity_change(const BoundaryFace &face, const State &inside,
                         double given) const override {
    return celerity(face, given) - celerity(face, inside.surface);
  }
};

/// The incoming invariant u + 2c is that of a simple wave on the initial, still water.
class IncidentWave final : public CharacteristicBoundary {
  using CharacteristicBoundary::CharacteristicBoundary;

  double celerity_change(const BoundaryFace &face, const State &inside,
                         double given) const override {
    const double still = celerity(face, face.initial_surface);
    return (celerity(face, given) - still) + 0.5 * (still - celerity(face, inside.surface)) -
           0.25 * inside.inflow_velocity;
  }
};

} // namespace

void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice) {
  plugins.add<Wall>("wall", "Reflects all waves.");
  plugins.add<Wall>("periodic", "Joins a side to the opposite one.");
  plugins.add<Open>("open", "Lets waves and water leave.");
  plugins.add<Surface>("surface", "Holds the water at a level.",
                       {{"elevation", "", "The water's elevation, a field."}});
  plugins.add<IncidentWave>("incident wave", "Sends a wave in, and lets others leave.",
                            {{"elevation", "", "The incoming wave's elevation, a field."}});
  plugins.add({"exact",
               "Follows the exact solution.",
               {},
               [&](const PluginSetup &) -> std::shared_ptr<Boundary> {
                 if (!exact[0])
                   throw InputError("\"exact\" needs Exact solution/Surface. Set that key.");
                 return std::make_shared<Exact>(exact, lattice);
               }});
}

} // namespace tarn
