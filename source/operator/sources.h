#pragma once

#include "grid/archive.h"
#include "operator/activity.h"
#include "operator/terrain.h"

#include <vector>

namespace tarn {

/// The source terms of a rank's points: the problem's, and the point values that a host has set.
/// It keeps account of the water that they add in a step.
template <typename Number>
class Sources {
public:
  /// Collective.
  Sources(const Problem &problem, const Grid &grid, const HaloPlan &plan, Terrain<Number> &terrain);

  bool active() const { return !added.empty(); }

  /// Component 0 is the depth, and the others are the discharges.
  void set_host_rates(int component, const std::vector<double> &values);
  const std::array<std::vector<double>, 3> &host_rates() const { return from_host; }

  /// The next time after `time` at which a raster of a source is given, or infinity.
  double next_knot(double time) const;

  /// No step is longer than `longest_step`, also if a host takes it. Collective.
  void begin_step(double from, double to, double longest_step, const Number *state);
  void begin_stage(double time);

  /// Wakes the points of a block that this stage's sources may stir.
  void wake(std::size_t block, Activity &activity) const;

  /// Sinks act in full during a step. This gives back what they took beyond the water there was.
  void return_overdraft(Number *state);

  /// Ends a good step: adds the depth that each point got to `depths`, and returns their sum.
  ExactSum book(std::vector<double> &depths);

  /// For each point since `begin_step`: the net depth, which is empty without sources, and for a
  /// tracer the depth that came, whatever sinks took.
  const std::vector<double> &depth_added() const { return added; }
  const std::vector<double> &depth_gained() const { return gained; }

  /// What the user should know of the run so far.
  std::vector<std::string> warnings() const;

  void persist(Archive &archive);

  std::optional<Soil> soil;

private:
  template <typename>
  friend class SourceSweep;

  const Problem &problem;
  const Grid &grid;
  const HaloPlan &plan;
  Terrain<Number> &terrain;
  StateFields fields;
  PaddedLayout layout;
  std::vector<Forcing *> forcings;
  std::vector<double> knots;
  std::array<std::vector<double>, 3> from_host;
  double step = 0, longest = 0;

  std::vector<double> added, gained, soaking;
  std::vector<char> is_touched; // for each block, whether those three hold anything
};

} // namespace tarn
