// Boundaries that set the flow: discharge, flow, normal depth and rating curve.

#include "boundaries/standard_boundaries.h"

#include "boundaries/characteristics.h"
#include "case/friction_law.h"
#include "case/plugin_arguments.h"
#include "case/rate.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <cstdint>

namespace tarn {
namespace {

class RiverBoundary : public FaceBoundary, public PassiveBoundary {};

using State = FaceBoundary::State;
using Edges = std::vector<RiverBoundary::Edge>;

constexpr State not_finite = {NAN, NAN, NAN, NAN};

/// Returns the root of `f`, which rises from `low` to `high`, or the nearer end if there is none.
template <typename Function>
double root_of(const Function &f, double low, double high) {
  const double f_high = f(high);
  if (!(f_high > 0) || !(low < high))
    return high;
  const double f_low = f(low);
  if (!(f_low < 0))
    return low;
  std::uintmax_t iterations = 100;
  const double tolerance = 1e-15 * (high - low);
  const auto is_done = [&](double a, double b) { return b - a <= tolerance + 1e-15 * std::abs(a); };
  return boost::math::tools::toms748_solve(f, low, high, f_low, f_high, is_done, iterations).second;
}

State exactly(State state, double inflow) {
  state.inflow_velocity = state.depth > 0 ? inflow / state.depth : 0;
  state.inflow = inflow;
  return state;
}

/// Returns the state in which the outflow in m^2/s is `wanted` of that state, as far as water can
/// follow.
template <typename Law>
State with_outflow(const OutgoingInvariant &wave, const Law &wanted) {
  const auto outflow = [](const State &state) { return -state.depth * state.inflow_velocity; };
  State control = wave.free_outflow();
  if (wave.is_supercritical_outflow()) {
    const double jump = wave.sequent_rise(control);
    control.surface += jump;
    control.depth += jump;
  }
  const double most = std::max(outflow(wave.free_outflow()), 0.0), asked = wanted(control);
  if (!std::isfinite(asked))
    return not_finite;
  if (asked > most)
    return wave.free_outflow();

  const auto excess = [&](double change) {
    const State state = wave.after(change);
    return wanted(state) - outflow(state);
  };
  const State state = wave.after(root_of(excess, wave.critical_change(), wave.stagnant_change()));
  return exactly(state, -std::min(wanted(state), std::max(most, outflow(state))));
}

/// Returns the state that carries `inflow`. Without a `depth`, it is no faster than critical.
State with_discharge(const OutgoingInvariant &wave, double inflow, double depth) {
  if (!std::isfinite(inflow + depth))
    return not_finite;
  if (inflow <= 0)
    return with_outflow(wave, [&](const State &) { return -inflow; });

  const double critical = std::cbrt(wave.gravity * inflow) - wave.celerity;
  const auto excess = [&](double change) {
    const State state = wave.after(change);
    return state.depth * state.inflow_velocity - inflow;
  };
  State state =
      wave.after(root_of(excess, critical, critical + wave.celerity + wave.stagnant_change()));
  if (depth > 0) {
    const State jet = {wave.inside.surface + (depth - wave.inside.depth), depth, inflow / depth, 0};
    const double jump = wave.sequent_rise(jet);
    if (jump > 0 && state.depth < depth + jump)
      state = jet;
  }
  state.tangential_velocity = 0;
  return exactly(state, inflow);
}

/// The share of a total flow that each metre of a stretch carries.
class Shares {
public:
  explicit Shares(const FrictionLaw &law) : manning(law.is_manning() || !law.is_on()) {}

  /// Shares the flow by conveyance below one level across the stretch. Each face's own depth would
  /// draw more water to where there is more already, and feed waves across the channel.
  void set(const Edges &edges, double inflow, double gravity, double dry_depth) {
    roughest = 0;
    faces.clear();
    double area = 0, moment = 0, capacity = 0;
    for (const auto &edge : edges) {
      faces.push_back(edge.face);
      roughest = std::max(roughest, edge.friction);
      const double depth = edge.depth > dry_depth ? edge.depth : 0;
      area += edge.width * depth;
      moment += edge.width * depth * edge.surface;
      capacity += edge.width * depth * std::sqrt(gravity * depth);
    }
    shares.assign(edges.size(), 0);
    if (std::none_of(edges.begin(), edges.end(), [](auto &edge) { return edge.width > 0; }))
      return;

    // What the wet part cannot carry at a Froude number of 3 goes to the lowest ground.
    const double wet_part = area == 0 ? 0 : inflow > 3 * capacity ? 3 * capacity / inflow : 1;
    if (wet_part > 0)
      add(edges, wet_part, moment / area, dry_depth);
    if (wet_part < 1)
      add(edges, 1 - wet_part, critical_level(edges, inflow, gravity, dry_depth), -1);
  }

  double at(const Position &face) const {
    const auto found = std::lower_bound(faces.begin(), faces.end(), face);
    return found != faces.end() && *found == face ? shares[found - faces.begin()] : 0;
  }

private:
  static double bed_of(const RiverBoundary::Edge &edge) { return edge.surface - edge.depth; }

  static double critical_level(const Edges &edges, double inflow, double gravity,
                               double dry_depth) {
    const auto &lowest = *std::min_element(edges.begin(), edges.end(), [](auto &a, auto &b) {
      return std::pair(a.width == 0, bed_of(a)) < std::pair(b.width == 0, bed_of(b));
    });
    const auto excess = [&](double depth) {
      double flow = -inflow;
      for (const auto &edge : edges) {
        const double h = std::max(depth + (bed_of(lowest) - bed_of(edge)), 0.0);
        flow += edge.width * h * std::sqrt(gravity * h);
      }
      return flow;
    };
    const double deepest = std::cbrt(std::pow(inflow / lowest.width, 2) / gravity);
    return bed_of(lowest) + root_of(excess, dry_depth, deepest + dry_depth);
  }

  /// Returns the conveyance up to a common factor. Ground without friction counts as a hundredth as
  /// rough as the roughest.
  double conveyance(double depth, double friction) const {
    return depth * (manning ? std::cbrt(depth * depth) : std::sqrt(depth)) /
           (roughest > 0 ? std::sqrt(std::max(friction / roughest, 1e-4)) : 1);
  }

  /// Shares `part` among the faces that are deeper than `least_depth`.
  void add(const Edges &edges, double part, double level, double least_depth) {
    std::vector<double> weights;
    double total = 0;
    for (const auto &edge : edges) {
      const double depth = edge.depth > least_depth ? std::max(level - bed_of(edge), 0.0) : 0;
      total += edge.width * weights.emplace_back(conveyance(depth, edge.friction));
    }
    for (std::size_t n = 0; total > 0 && n < shares.size(); ++n)
      shares[n] += part * weights[n] / total;
  }

  bool manning;
  double roughest = 0;
  std::vector<Position> faces;
  std::vector<double> shares;
};

class Discharge final : public RiverBoundary {
public:
  explicit Discharge(const PluginSetup &setup)
      : discharge(keyed_field(setup, "discharge")), depth(setup.field("depth")) {}

  void begin_step(double from, double to) override { discharge.begin_step(from, to); }

  State on_face(const BoundaryFace &face, const State &inside, double time) const override {
    return with_discharge({face, inside}, stretching * discharge(face.position, time),
                          depth(face.position, time));
  }

private:
  Rate discharge;
  PluginSetup::FieldValues depth;
};

/// A boundary that shares a total among its faces.
class SharingBoundary : public RiverBoundary {
public:
  explicit SharingBoundary(const PluginSetup &setup)
      : shares(FrictionLaw(setup.parameters())), gravity(setup.parameters().physics.gravity),
        dry_depth(setup.parameters().scheme.dry_depth) {}

  bool needs_edges() const final { return true; }

protected:
  void share(const Edges &edges, double inflow) { shares.set(edges, inflow, gravity, dry_depth); }

  Shares shares;

private:
  double gravity, dry_depth;
};

class TotalFlow final : public SharingBoundary {
public:
  explicit TotalFlow(const PluginSetup &setup)
      : SharingBoundary(setup), flow(series(setup, "flow")), depth(setup.field("depth")) {}

  void begin_step(double from, double to) override { flow.begin_step(from, to); }

  void share_among(const Edges &edges, double from, double to) override {
    flow.begin_step(from, to);
    share(edges, std::max({flow({}, from), flow({}, to), 0.0}));
  }

  State on_face(const BoundaryFace &face, const State &inside, double time) const override {
    return with_discharge({face, inside}, shares.at(face.position) * flow({}, time),
                          depth(face.position, time));
  }

private:
  Rate flow;
  PluginSetup::FieldValues depth;
};

class RatingCurve final : public SharingBoundary {
public:
  explicit RatingCurve(const PluginSetup &setup)
      : SharingBoundary(setup), flow(series(setup, "flow", Abscissa::stage)) {}

  void share_among(const Edges &edges, double /*from*/, double /*to*/) override { share(edges, 0); }

  State on_face(const BoundaryFace &face, const State &inside, double /*time*/) const override {
    const double share = shares.at(face.position);
    return with_outflow({face, inside}, [&](const State &state) {
      return share * std::max(flow({}, state.surface), 0.0);
    });
  }

private:
  KeyedField flow;
};

class NormalDepth final : public RiverBoundary {
public:
  explicit NormalDepth(const PluginSetup &setup) : slope(setup.number("slope")) {
    const FrictionLaw law(setup.parameters());
    if (!law.is_on())
      throw InputError(
          "a normal depth needs friction. Set Physics/Manning, Chezy or Darcy-Weisbach.");
    if (slope <= 0)
      throw InputError("the slope is not positive. Give the bed's fall for each metre downstream.");
    manning = law.is_manning();
  }

  State on_face(const BoundaryFace &face, const State &inside, double /*time*/) const override {
    const OutgoingInvariant wave(face, inside);
    if (face.friction == 0)
      return wave.free_outflow();
    return with_outflow(wave, [&](const State &state) {
      const double h = state.depth;
      // The slope is that along the flow, so it sets the whole speed, of which a part leaves.
      const double speed_squared =
          face.gravity * slope * h * (manning ? std::cbrt(h) : 1) / face.friction;
      return h * std::sqrt(std::max(speed_squared - std::pow(state.tangential_velocity, 2), 0.0));
    });
  }

private:
  double slope;
  bool manning;
};

} // namespace

void add_river_boundaries(Plugins &plugins) {
  const Plugins::Parameter depth = {"depth", "0",
                                    "That of a supercritical inflow, a field; 0 is critical."};
  plugins.add<Discharge>(
      "discharge", "Sets the discharge through each face.",
      {{"discharge", "", "In m^2/s, positive into the domain, a field."}, depth});
  plugins.add<TotalFlow>(
      "flow", "Shares a total flow over the wet part.",
      {{"flow", "", "In m^3/s, positive into the domain, a field in t."}, depth});
  plugins.add<NormalDepth>("normal depth", "Lets water leave as down a long, uniform channel.",
                           {{"slope", "", "The fall of that channel for each metre."}});
  plugins.add<RatingCurve>(
      "rating curve", "Lets out the flow that belongs to the water's elevation.",
      {{"flow", "", "In m^3/s: a table of stage and flow, or an expression in stage."}});
}

} // namespace tarn
