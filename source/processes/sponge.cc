#include "boundaries/standard_boundaries.h"
#include "processes/catalogue.h"

#include <fmt/core.h>

namespace tarn {
namespace {

using InitialWater = decltype(ProcessSetup::initial_water);

/// A layer in front of an absorbing stretch, which draws the water to its initial state.
/// Damping the normal discharge at a rate s, the surface at s cos^2 of a wave's angle, and the
/// tangential discharge not at all leaves that wave's impedance as it is: the layer reflects none
/// of it, however long it is. The sine is the tangential discharge over celerity times height,
/// for the wave and for its echo alike.
class Sponge final : public GridProcess {
public:
  Sponge(Sides::Stretch stretch, double width, double gravity, InitialWater initial)
      : stretch(std::move(stretch)), axis(side_axis(this->stretch.side)), width(width),
        gravity(gravity), initial(std::move(initial)) {}

  void declare(Fields &fields) override {
    const PaddedLayout &layout = ProcessGrid::of(fields).layout;
    const Lattice &lattice = layout.grid.lattice();
    // The state of rest must round as the water does, or the layer would stir it.
    const bool is_single =
        ProcessGrid::of(fields).reader.parameters().scheme.precision == Precision::single;
    parts.assign(layout.grid.own_blocks().size(), {});
    layout.grid.communicator().together([&] {
      for (std::size_t b = 0; b < parts.size(); ++b) {
        Part part;
        bool is_inside = false;
        layout.for_each_point(b, [&](std::size_t at, const Index &point) {
          part.first = part.rate.empty() ? at : part.first;
          const Position position = lattice.centre(layout.inside(point));
          const double strength = strength_at(lattice, position, layout.inside(point)[1]);
          const Flow rest = strength > 0 ? initial(position) : Flow();
          part.rate.push_back(strength * std::sqrt(gravity * rest[0]));
          for (int c = 0; c < 3; ++c)
            part.rest[c].push_back(is_single ? static_cast<float>(rest[c]) : rest[c]);
          is_inside = is_inside || part.rate.back() > 0;
        });
        if (is_inside)
          parts[b] = std::move(part);
      }
    });
  }

  Reach reach(std::size_t block) const override { return {!parts[block].rate.empty()}; }

private:
  struct Part {
    std::size_t first = 0;
    std::vector<double> rate; // empty for a block outside the layer
    std::array<std::vector<double>, 3> rest;
  };

  /// Returns the rate over the celerity. A wave that meets the layer head on loses all but exp(-3)
  /// on its way through, unless the layer has so few cells that the step could not bear it.
  double strength_at(const Lattice &lattice, const Position &position, int row) const {
    if (position[1 - axis] < stretch.from || position[1 - axis] >= stretch.to)
      return 0;
    const double edge = side_outward(stretch.side) < 0 ? lattice.lower[axis] : lattice.upper[axis];
    const double cell = lattice.width(axis, row), metres = cell / lattice.spacing(axis);
    const double share = std::max(1 - std::abs(position[axis] - edge) * metres / width, 0.0);
    return std::min(9 * share * share / width, 0.4 / cell);
  }

  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const Part &part = parts[GridRow::of(row).block];
    const std::size_t at = GridRow::of(row).offset - part.first;
    const double g = gravity;
    const double *rate = &part.rate[at], *rest_depth = &part.rest[0][at];
    const double *rest_normal = &part.rest[1 + axis][at],
                 *rest_tangential = &part.rest[2 - axis][at];
    const double *normal = axis == 0 ? row.discharge_x : row.discharge_y;
    const double *tangential = axis == 0 ? row.discharge_y : row.discharge_x;
    double *normal_rate = axis == 0 ? rates.discharge_x : rates.discharge_y;
    for (int i = 0; i < row.count; ++i) {
      const double rise = row.depth[i] - rest_depth[i], along = tangential[i] - rest_tangential[i];
      const double sine_squared =
          std::min(along * along / (g * rest_depth[i] * rise * rise + 1e-300), 1.0);
      rates.depth[i] -= rate[i] * (1 - sine_squared) * rise;
      normal_rate[i] -= rate[i] * (normal[i] - rest_normal[i]);
    }
  }

  Sides::Stretch stretch;
  int axis;
  double width, gravity;
  InitialWater initial;
  std::vector<Part> parts;
};

double sponge_width(const Boundary &boundary) {
  const PassiveBoundary *passive = PassiveBoundary::of(boundary);
  return passive == nullptr ? 0 : passive->sponge_width;
}

void add_sponges(ProcessSetup &setup) {
  for (const auto &entry : setup.sides.by_id)
    if (sponge_width(*entry.second) > 0)
      throw InputError("Boundaries/By id",
                       "an absorbing layer needs a straight side. Use West, East, South or North.");
  const Lattice &lattice = setup.reader.domain();
  for (const Sides::Stretch &stretch : setup.sides.stretches) {
    const int axis = side_axis(stretch.side);
    const double width = sponge_width(*stretch.boundary);
    const double length = lattice.length(axis), cell = length / lattice.cells[axis];
    if (width == 0)
      continue;
    if (width < cell || width >= length)
      throw InputError(stretch.key,
                       fmt::format("the layer is {} m wide. Make it wider than a cell, {:.6g} m, "
                                   "and narrower than the domain, {:.6g} m.",
                                   width, cell, length));
    setup.add<Sponge>(stretch, width, setup.reader.parameters().physics.gravity,
                      setup.initial_water);
  }
}

} // namespace

void register_sponge(ProcessCatalogue &catalogue) {
  catalogue.add(add_sponges);
}

} // namespace tarn
