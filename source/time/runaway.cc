#include "time/runaway.h"

#include "operator/survey.h"

#include <fmt/core.h>

namespace tarn {
namespace {

double fastest_wave(const Extremes &extremes) {
  return std::max(extremes.speed[0], extremes.speed[1]);
}

/// From the highest surface to the lowest bed.
double relief(const StateView &state) {
  Range range = {INFINITY, -INFINITY};
  for_each_point(state, {Quantity::surface}, [&](const Index &, const std::vector<double> &values) {
    range = {std::min(range.least, values[1]), std::max(range.greatest, values[0])};
  });
  const Communicator &communicator = state.grid().communicator();
  return communicator.max(range.greatest) - communicator.min(range.least);
}

} // namespace

RunawayWatch::RunawayWatch(const StateView &start, const KernelSettings &scheme,
                           const Extremes &of_start)
    : gravity(scheme.gravity), dry_depth(scheme.dry_depth), initial_speed(fastest_wave(of_start)) {
  const Lattice &lattice = start.grid().lattice();
  const double length = std::max(lattice.length(0), lattice.length(1));
  greatest_mean_depth = 10 * relief(start) + std::min(10 * length, 1000.0);
  checked_speed = std::max(3 * initial_speed, std::sqrt(gravity * std::min(length, 90.0)));
}

void RunawayWatch::check(const StateView &state, const Extremes &of_state, double time) {
  if (!(fastest_wave(of_state) > checked_speed))
    return;
  const Lattice &lattice = state.grid().lattice();
  const double mean_depth = total_volume(state) / (count_cells(state, dry_depth).open *
                                                   lattice.cell_area(lattice.cells[1] / 2));
  if (mean_depth > greatest_mean_depth)
    throw RunError(
        fmt::format("the volume runs away: at t = {:.8g} s the water is {:.4g} m deep on "
                    "average. Check the units and signs of the rain, the sources and "
                    "the boundaries, and that the water has a way out.",
                    time, mean_depth));

  double speed = 0;
  for_each_point(state, {Quantity::depth, Quantity::discharge_x, Quantity::discharge_y},
                 [&](const Index &, const std::vector<double> &values) {
                   if (values[0] > 100 * dry_depth)
                     speed = std::max(speed, std::hypot(values[1], values[2]) / values[0]);
                 });
  speed = state.grid().communicator().max(speed);
  // No jet that a boundary lets in is as fast as a fall from 50 m.
  const double free_fall = std::sqrt(2 * gravity * relief(state));
  if (speed > std::max(10 * (free_fall + initial_speed), std::sqrt(2 * gravity * 50)))
    throw RunError(fmt::format(
        "the speed runs away: at t = {:.8g} s the water moves at {:.4g} m/s near {}, and a fall "
        "from the highest ground or surface gives {:.3g} m/s. Check the units of the forces and "
        "boundaries that drive it, and that there is friction to hold it.",
        time, speed, lattice.describe(find_worst_point(state, 100 * dry_depth)), free_fall));
  checked_speed = 1.2 * fastest_wave(of_state);
}

} // namespace tarn
