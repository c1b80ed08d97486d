// The profile is tabulated once a stage, so that a point costs two roots and no other function. On
// the sphere a ring's radius is taken from the axis through the storm, which needs no arcsine.

#include "processes/storm_field.h"

#include "base/threads.h"

namespace tarn {
namespace {

/// Their radii grow as squares, so that they lie 200 m apart at 10 km from the centre.
constexpr int storm_rings = 1024;

} // namespace

void StormField::update(double time) {
  if (last_time == time)
    return;
  const Lattice &lattice = layout.grid.lattice();
  const StormState storm = path.at(time);
  centre = storm.centre;
  half_size = {storm_reach, storm_reach};
  outermost = storm_reach;
  if (lattice.is_sphere()) {
    const double angle = storm_reach / lattice.radius,
                 sine = std::sin(angle) / std::cos(centre[1] * degree);
    half_size = {sine < 1 ? std::asin(sine) / degree : 360, angle / degree};
    outermost = lattice.radius * std::sin(angle);
  }

  std::vector<std::size_t> reached;
  for (std::size_t block = 0; block < patches.size(); ++block)
    if ((patches[block].extent = find_extent(block)).points() > 0)
      reached.push_back(block);
    else
      patches[block] = {};
  if (!reached.empty()) {
    const HollandVortex vortex(storm);
    tabulate(vortex);
    share_out(reached.size(), threads_for(reached.size()),
              [&](std::size_t n, int /*worker*/) { sample(reached[n], vortex); });
  }
  last_time = time;
}

StormField::Row StormField::row(std::size_t block, std::size_t offset) const {
  constexpr int margin = PaddedLayout::margin;
  const std::size_t at = offset - layout.offset(block, -margin, -margin);
  const auto &values = patches[block].values;
  return {&values[0][at], &values[1][at], &values[2][at]};
}

bool StormField::reaches(int axis, int index) const {
  const Lattice &lattice = layout.grid.lattice();
  const double way = lattice.centre(axis, index) - centre[axis];
  return std::abs(axis == 0 && lattice.is_sphere() ? std::remainder(way, 360) : way) <
         half_size[axis];
}

Box StormField::find_extent(std::size_t block) const {
  const Box &own = layout.grid.own_blocks()[block].box;
  Box extent;
  for (const int a : {1, 0}) {
    int first = own.first[a] - PaddedLayout::margin, end = own.end(a) + PaddedLayout::margin;
    while (first < end && !reaches(a, first))
      ++first;
    if (first == end)
      return {};
    while (!reaches(a, end - 1))
      --end;
    extent.first[a] = first;
    extent.size[a] = end - first;
  }
  return extent;
}

void StormField::tabulate(const HollandVortex &vortex) {
  const double globe = layout.grid.lattice().radius;
  rings.assign(storm_rings + 2, {});
  for (int n = 0; n < storm_rings; ++n) {
    const double radius = outermost * n * n / (storm_rings * storm_rings);
    const auto [wind, pressure] = vortex.at(globe > 0 ? globe * std::asin(radius / globe) : radius);
    rings[n] = {n > 0 ? wind / radius : 0, pressure};
  }
}

void StormField::sample(std::size_t block, const HollandVortex &vortex) {
  constexpr int margin = PaddedLayout::margin;
  const Lattice &lattice = layout.grid.lattice();
  const Block &own = layout.grid.own_blocks()[block];
  auto &[extent, values] = patches[block];
  const int count = extent.size[0], pitch = layout.pitch(block);
  for (std::vector<double> &array : values)
    array.assign(static_cast<std::size_t>(pitch) * (own.box.size[1] + 2 * margin), 0);

  // The way from the centre to a point, along that point's own east and north.
  std::array<double, max_block_width + 2 * margin> east, bend, north, radius, ring, strength;
  const double parallel = lattice.radius * std::cos(centre[1] * degree),
               height = lattice.radius * std::sin(centre[1] * degree);
  for (int i = 0; i < count; ++i) {
    const double way = lattice.centre(0, extent.first[0] + i) - centre[0];
    // A block may span the far side of the globe.
    east[i] = !reaches(0, extent.first[0] + i) ? 2 * outermost
              : lattice.is_sphere()            ? parallel * std::sin(way * degree)
                                               : way;
    bend[i] = lattice.is_sphere() ? parallel * std::cos(way * degree) : 0;
  }
  const double last = outermost, scale = storm_rings * storm_rings / last, turn = vortex.turn,
               drift_x = vortex.drift[0], drift_y = vortex.drift[1];
  for (int j = extent.first[1]; j < extent.end(1); ++j) {
    const double y = lattice.centre(1, j), sine = lattice.is_sphere() ? std::sin(y * degree) : 0,
                 rest = lattice.is_sphere() ? -height * std::cos(y * degree) : y - centre[1];
    const Index first = own.to_local({extent.first[0], j});
    const int at = (first[1] + margin) * pitch + first[0] + margin;
    double *wind_x = &values[0][at], *wind_y = &values[1][at], *pressure = &values[2][at];
    for (int i = 0; i < count; ++i) {
      north[i] = sine * bend[i] + rest;
      radius[i] = std::sqrt(east[i] * east[i] + north[i] * north[i]);
      ring[i] = std::min(std::sqrt(radius[i] * scale), double{storm_rings});
    }
    for (int i = 0; i < count; ++i) {
      const int n = static_cast<int>(ring[i]);
      const Ring &inner = rings[n], &outer = rings[n + 1];
      const double share = ring[i] - n;
      strength[i] =
          inner.wind_over_radius + share * (outer.wind_over_radius - inner.wind_over_radius);
      pressure[i] = inner.pressure + share * (outer.pressure - inner.pressure);
    }
    for (int i = 0; i < count; ++i) {
      wind_x[i] = strength[i] * (drift_x * radius[i] - turn * north[i]);
      wind_y[i] = strength[i] * (drift_y * radius[i] + turn * east[i]);
    }
  }
}

} // namespace tarn
