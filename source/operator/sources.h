#pragma once

#include "operator/terrain.h"

#include <vector>

namespace tarn {

/// The source terms of a rank's points: the plugins', and the point values that a host has set.
template <typename Number>
class Sources {
public:
  Sources(const Problem &problem, const Grid &grid, const HaloPlan &plan,
          const Terrain<Number> &terrain);

  bool active() const { return !added.empty(); }

  /// Component 0 is the depth, and the others are the discharges.
  void set_host_rates(int component, const std::vector<double> &values);
  const std::array<std::vector<double>, 3> &host_rates() const { return from_host; }

  /// The rates on a block, row by row and component by component, until the next call.
  /// Those of the depth count with `weight` towards `depth_added`.
  const Number *rates(std::size_t block, double time, const Number *state, double weight);

  /// Sinks act in full during a step. This gives back what they took beyond the water there was.
  void return_overdraft(Number *state);

  /// For each point, since `begin_step`. Empty without sources.
  const std::vector<double> &depth_added() const { return added; }
  void begin_step() { std::fill(added.begin(), added.end(), 0.0); }

private:
  const Problem &problem;
  const Grid &grid;
  const HaloPlan &plan;
  const Terrain<Number> &terrain;
  StateFields fields;
  std::array<std::vector<double>, 3> from_host;
  std::vector<double> added;
  std::vector<Number> block_rates;
};

} // namespace tarn
