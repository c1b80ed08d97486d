#include "boundaries/standard_boundaries.h"

#include "boundaries/characteristics.h"
#include "boundaries/outside.h"
#include "fields/slope.h"

namespace tarn {
namespace {

class Wall final : public Boundary {
public:
  bool is_wall() const override { return true; }

  std::optional<double> fill(const BoundaryFace & /*face*/, double /*time*/, FlowPoint * /*ghosts*/,
                             int /*count*/) const override {
    return 0;
  }
};

class Exact final : public Boundary {
public:
  Exact(FlowFields solution, const Lattice &lattice)
      : solution(std::move(solution)), lattice(lattice) {}

  bool continues_bed() const override { return true; }

  std::optional<double> fill(const BoundaryFace & /*face*/, double time, FlowPoint *ghosts,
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
        *ghost = {ghost->position, ghost->bed, {ghost->bed, 0, 0}, {}, ghost->bed_slope};
    }
    return std::nullopt;
  }

private:
  FlowFields solution;
  Lattice lattice;
};

/// A boundary that sets the celerity on the face and keeps the outgoing invariant u - 2c.
class CharacteristicBoundary : public FaceBoundary {
public:
  CharacteristicBoundary(const PluginSetup &setup, bool gains)
      : surface(setup.field("elevation")),
        gains(gains && setup.parameters().physics.equations == Equations::green_naghdi) {}

  State on_face(const BoundaryFace &face, const State &inside, double time) const final {
    const double given = gains ? without_gain(face, time) : surface(face.position, time);
    if (!std::isfinite(given))
      return {NAN, NAN, NAN, NAN};
    const OutgoingInvariant wave(face, inside);
    if (wave.runs_out_freely(given))
      return inside;

    // The outflow cannot get shallower than critical.
    const double change =
        std::max(celerity_change(face, wave, given), std::min(wave.critical_change(), 0.0));
    State state = wave.after(change);
    // With one condition given, the inflow can be no faster than critical.
    state.inflow_velocity = std::min(state.inflow_velocity, wave.celerity + change);
    return state;
  }

private:
  /// Returns the celerity on the face less that inside, which is exactly 0 for still water.
  virtual double celerity_change(const BoundaryFace &face, const OutgoingInvariant &wave,
                                 double given) const = 0;

  /// A short wave carries less water than a long one of its height, and so would come out higher:
  /// by 2% at kh = 0.5, and by about 6% from 1 to 2. A second difference in time takes that off.
  double without_gain(const BoundaryFace &face, double time) const {
    constexpr double reach = 2.2, weight = 0.015;
    const double lag = reach * std::sqrt(std::max(face.initial_depth[0], 0.0) / face.gravity);
    const double now = surface(face.position, time);
    try {
      const double bend = (surface(face.position, std::max(time - lag, 0.0)) - now) +
                          (surface(face.position, time + lag) - now);
      return std::isfinite(bend) ? now + weight * bend : now;
    } catch (const InputError &) {
      return now; // A table may end with the run.
    }
  }

  PluginSetup::FieldValues surface;
  bool gains;
};

class Surface final : public CharacteristicBoundary {
public:
  explicit Surface(const PluginSetup &setup) : CharacteristicBoundary(setup, false) {}

private:
  double celerity_change(const BoundaryFace & /*face*/, const OutgoingInvariant &wave,
                         double given) const override {
    return wave.change_to(given);
  }
};

/// The incoming invariant u + 2c is that of a simple wave on the initial water and its current.
class IncidentWave final : public CharacteristicBoundary {
public:
  explicit IncidentWave(const PluginSetup &setup) : CharacteristicBoundary(setup, true) {}

private:
  double celerity_change(const BoundaryFace &face, const OutgoingInvariant &wave,
                         double given) const override {
    const Outside &outside = SideFace::of(face).outside;
    return wave.change_to(given) - 0.5 * wave.change_to(outside.level) -
           0.25 * (wave.inside.inflow_velocity - outside.inflow_velocity);
  }
};

} // namespace

void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice) {
  plugins.add<Wall>("wall", "Reflects all waves.");
  plugins.add<Wall>("periodic", "Joins a side to the opposite one.");
  add_open_boundaries(plugins);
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
  add_river_boundaries(plugins);
}

} // namespace tarn
