#include "refinement/family.h"

#include "grid/lattice.h"

namespace tarn {
namespace {

/// Returns how far the water of the start has fallen round a cell that had none, as 0 or less.
double drop_around(const CoarseStencil &stencil) {
  double highest = -HUGE_VAL;
  Box{{-1, -1}, {3, 3}}.for_each_point([&](const Index &n) {
    if (const double *record = stencil.at(n[0], n[1]); record[CoarseRecord::level_depth] > 0)
      highest = std::max(highest, record[CoarseRecord::rise]);
  });
  return std::isfinite(highest) ? std::min(highest, 0.0) : 0;
}

/// A film follows the ground, and its neighbours' surfaces differ from its own by more than its
/// depth.
bool is_film(const CoarseStencil &stencil, double dry_depth) {
  const auto depth = [](const double *of) {
    return of[CoarseRecord::level_depth] + of[CoarseRecord::rise];
  };
  for (const Index &n : {Index{-1, 0}, Index{1, 0}, Index{0, -1}, Index{0, 1}}) {
    const double *other = stencil.at(n[0], n[1]);
    const double step = other[CoarseRecord::term(0)] - stencil.centre[CoarseRecord::term(0)];
    if (other[CoarseRecord::solid] == 0 &&
        (depth(other) > dry_depth ? std::abs(step) : -step) > depth(stencil.centre))
      return true;
  }
  return false;
}

} // namespace

/// Returns the surface at the start, if any of them was wet.
std::optional<double> Family::first_surface() const {
  if (parent.level_depth > 0)
    return parent.level;
  std::optional<double> highest;
  for (const Member &child : children)
    if (child.level_depth > 0)
      highest = std::max(highest.value_or(child.level), child.level);
  return highest;
}

double Family::depth_at_start() const {
  return mean([](const Member &child) { return child.level_depth; });
}

/// Returns how much deeper the children are than the parent under the water of the start, once that
/// has fallen by `-drop`. A dam or a hump between the children is water and not ground, and so is a
/// film that follows the bed: either makes one of the two estimates small.
double Family::gain_from_sampling(double drop) const {
  const std::optional<double> start = first_surface();
  if (!start)
    return 0;
  const double surface = *start + drop;
  const double under_level = mean([&](const Member &child) { return child.depth_under(surface); }) -
                             parent.depth_under(surface);
  const double as_sampled = depth_at_start() - parent.level_depth;
  return std::clamp(under_level, std::min(as_sampled, 0.0), std::max(as_sampled, 0.0));
}

/// Returns whether all began under one level surface, or above it.
bool Family::is_still() const {
  const std::optional<double> surface = first_surface();
  const auto agrees = [&](const Member &member) {
    return member.is_solid ||
           (member.level_depth > 0 ? member.level == *surface : member.level >= *surface);
  };
  return !surface || (agrees(parent) && std::all_of(children.begin(), children.end(), agrees));
}

/// Gives the children a mean `depth`, under a surface that has this `tilt` where it is wet.
void Family::fill(double depth, const std::array<double, 4> &tilt) {
  // Each child's depth is `room` above the surface's unknown height.
  std::array<double, 4> room;
  std::array<bool, 4> is_wet;
  for (int n = 0; n < 4; ++n) {
    room[n] = (parent.level - children[n].level) + children[n].level_depth + tilt[n];
    is_wet[n] = !children[n].is_solid;
  }
  double height = 0;
  for (bool has_dried = true; has_dried;) {
    double area = 0, held = 0;
    for (int n = 0; n < 4; ++n)
      if (is_wet[n]) {
        area += shares[n];
        held += shares[n] * room[n];
      }
    height = (depth - held) / area;
    has_dried = false;
    for (int n = 0; n < 4; ++n)
      if (is_wet[n] && room[n] + height < 0) {
        is_wet[n] = false;
        has_dried = true;
      }
  }
  for (int n = 0; n < 4; ++n)
    children[n].rise = (is_wet[n] ? room[n] + height : 0) - children[n].level_depth;
}

double Family::split(const CoarseStencil &stencil, const KernelSettings &scheme,
                     Children::Term &water) {
  Children smooth{};
  if (!parent.is_solid)
    interpolate(stencil, scheme, smooth);
  water = smooth.terms[0];
  const double drop = parent.level_depth > 0 ? 0 : drop_around(stencil);
  const double open = mean([](const Member &child) { return child.is_solid ? 0 : 1; });
  std::array<double, 4> tilt;
  for (int n = 0; n < 4; ++n)
    tilt[n] = water[Children::place(0, n, 0)] - parent.rise;

  double gain = 0;
  if (open == 0) {
    gain = -parent.depth();
  } else if (parent.rise == 0 && drop == 0 && std::count(tilt.begin(), tilt.end(), 0.0) == 4 &&
             is_still()) {
    gain = depth_at_start() - parent.level_depth;
  } else {
    gain = gain_from_sampling(drop);
    if (parent.level_depth > 0)
      gain *= std::clamp(parent.depth() / parent.level_depth, 0.0, 1.0);
    const double depth = std::max(parent.depth() + gain, 0.0);
    if (depth == 0 || (parent.depth() > 0 && is_film(stencil, scheme.dry_depth)))
      for (Member &child : children)
        child.rise = (child.is_solid ? 0 : depth / open) - child.level_depth;
    else
      fill(depth, tilt);
  }

  for (int n = 0; n < 4; ++n) {
    // A child that is far shallower than was assumed keeps the velocity.
    const double depth = children[n].depth(), assumed = parent.depth() + tilt[n] - smooth.bed[n];
    const double kept =
        depth > scheme.dry_depth ? std::min(2 * depth / std::max(assumed, depth), 1.0) : 0;
    for (int kind = 0; kind < 3; ++kind)
      for (int c = 0; c < 3; ++c)
        water[Children::place(kind, n, c)] *= kept;
    water[Children::place(0, n, 0)] = children[n].rise;
  }
  return gain;
}

double Family::merge() {
  const double depth = mean([](const Member &child) { return child.depth(); });
  if (parent.is_solid)
    return -depth;
  const double at_start = depth_at_start();
  if (std::all_of(children.begin(), children.end(), [](const Member &c) { return c.rise == 0; }) &&
      is_still()) {
    parent.rise = 0;
    return parent.level_depth - at_start;
  }
  const double left = at_start > 0             ? depth / at_start
                      : parent.level_depth > 0 ? parent.depth() / parent.level_depth
                                               : 0;
  const double loss = gain_from_sampling(0) * std::clamp(left, 0.0, 1.0);
  parent.rise = (depth - loss) - parent.level_depth;
  return -loss;
}

} // namespace tarn
