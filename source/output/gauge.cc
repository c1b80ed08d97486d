#include "output/gauge.h"

#include "text/text.h"

#include <fmt/core.h>

namespace tarn {
namespace {

constexpr std::array sampled = {Quantity::surface, Quantity::depth, Quantity::discharge_x,
                                Quantity::discharge_y, Quantity::tracer};

} // namespace

Gauge::Gauge(const Place &given, const Frame &frame, const Sides &sides, const StateView &state) {
  const Grid &grid = state.grid();
  const Lattice &lattice = grid.lattice();
  const auto refuse = [&](const std::string &cause) {
    throw InputError("Output/Gauges", "the gauge " + in_quotes(given.name) + " " + cause);
  };
  if (given.points.size() != 1)
    refuse(fmt::format("has {} points, and not one. Give each gauge a name of its own, and {}.",
                       given.points.size(), lattice.dim == 2 ? "x, y" : "x alone in 1D"));
  position = given.points[0];
  // The seam of a globe is no edge, so a gauge on it reads the cells on both sides.
  wraps = lattice.circles_the_globe() && sides.periodic[0];
  for (int a = 0; a < lattice.dim; ++a)
    if (const double at = (position[a] - lattice.lower[a]) / lattice.spacing(a);
        !(at >= -1e-6 && at <= lattice.cells[a] + 1e-6))
      refuse("lies outside the domain, " + frame.describe_extent(lattice) + ". Move it inside.");

  const bool is_on_mesh = follow_mesh(state);
  std::array<double, n_samples> samples{};
  sample(samples.data());
  if (!is_on_mesh || std::isnan(samples[sampled.size() * nearest]))
    refuse("lies in a solid cell, where the bed has no data. Move it.");
}

bool Gauge::follow_mesh(const StateView &level) {
  if (level.finer() != nullptr && follow_mesh(*level.finer()))
    return true;
  state = &level;
  const Grid &grid = level.grid();
  const Lattice &lattice = grid.lattice();
  Index first = {0, 0};
  Position share = {0, 0};
  for (int a = 0; a < lattice.dim; ++a) {
    const double n = lattice.cells[a], at = (position[a] - lattice.lower[a]) / lattice.spacing(a);
    double between_centres = wraps && a == 0 ? at - 0.5 : std::clamp(at - 0.5, 0.0, n - 1);
    if (std::abs(between_centres - std::round(between_centres)) < 1e-9)
      between_centres = std::round(between_centres);
    first[a] = static_cast<int>(std::floor(between_centres));
    share[a] = between_centres - first[a];
  }
  const auto point_of = [&](int corner) {
    return lattice.wrap({first[0] + corner % 2, first[1] + corner / 2}, {wraps, false});
  };
  nearest = 0;
  for (int c = 0; c < 4; ++c) {
    const Index point = point_of(c);
    const int block = grid.find_own(point);
    corners[c] = {block, block < 0 ? point : grid.own_blocks()[block].to_local(point),
                  (c % 2 == 1 ? share[0] : 1 - share[0]) * (c / 2 == 1 ? share[1] : 1 - share[1])};
    nearest = corners[c].weight > corners[nearest].weight ? c : nearest;
    if (corners[c].weight > 0 && grid.find(point) == nullptr && grid.is_in_domain(point))
      return false;
  }
  return grid.find(point_of(nearest)) != nullptr;
}

void Gauge::sample(double *samples) const {
  for (const Corner &corner : corners)
    for (const Quantity quantity : sampled) {
      *samples = 0;
      if (corner.block >= 0)
        state->read(quantity, corner.block, corner.point, 1, samples);
      ++samples;
    }
}

Gauge::Reading Gauge::interpolate(const double *samples, double dry_depth) const {
  const double *own = samples + sampled.size() * nearest;
  if (!(own[1] > dry_depth))
    return {own[0] - own[1], 0, 0, 0, 0};
  // Summing differences from the nearest cell keeps a level surface exactly level.
  Reading mean{};
  double total = 0;
  for (std::size_t c = 0; c < corners.size(); ++c) {
    const double *cell = samples + sampled.size() * c;
    if (!(cell[1] > dry_depth))
      continue;
    total += corners[c].weight;
    for (std::size_t q = 0; q < mean.size(); ++q)
      mean[q] += corners[c].weight * (cell[q] - own[q]);
  }
  for (std::size_t q = 0; q < mean.size(); ++q)
    mean[q] = own[q] + mean[q] / total;
  return {mean[0], mean[1], mean[2] / mean[1], mean[3] / mean[1], mean[4]};
}

} // namespace tarn
