#include "fields/slope.h"

#include <cmath>
#include <limits>

namespace tarn {
namespace {

Position moved(Position position, int axis, double distance) {
  position[axis] += distance;
  return position;
}

double pointwise_slope(const Profile &f, double spacing, const Position &position, double value,
                       int axis) {
  // A power of two adds to a coordinate without rounding. At this size the error of the formula is
  // a millionth of the scheme's own, and round-off is some 1e-14 of the value.
  const double step = std::ldexp(1.0, std::ilogb(spacing) - 5), steps_per_cell = spacing / step;
  const auto rise = [&](int n) { return f(moved(position, axis, n * step)) - value; };
  const double far_left = rise(-2), left = rise(-1), right = rise(1), far_right = rise(2);

  const double variation =
      std::abs(far_left - left) + std::abs(left) + std::abs(right) + std::abs(far_right - right);
  const double fourth_difference = (far_left + far_right) - 4 * (left + right);
  if (std::isfinite(variation) && std::abs(fourth_difference) <= 0.01 * variation)
    return (8 * (right - left) - (far_right - far_left)) / 12 * steps_per_cell;

  // A jump or a kink is near. Use the sides on which the formula is the point's own.
  double sum = 0, sides = 0;
  const auto add_if_straight = [&](double near, double far, double direction) {
    if (std::isfinite(far) && std::abs(far - 2 * near) <= 0.25 * std::abs(near)) {
      sum += direction * (4 * near - far) / 2;
      ++sides;
    }
  };
  add_if_straight(left, far_left, -1);
  add_if_straight(right, far_right, 1);
  return sides > 0 ? sum / sides * steps_per_cell : 0;
}

double sampled_slope(const Profile &f, bool limited, const Lattice &lattice,
                     const Position &position, double value, int axis) {
  const auto step_to = [&](int direction) {
    Position neighbour = moved(position, axis, direction * lattice.spacing(axis));
    if (neighbour[axis] < lattice.lower[axis] || neighbour[axis] > lattice.upper[axis]) {
      if (axis == 1 || !lattice.circles_the_globe())
        return std::numeric_limits<double>::quiet_NaN();
      neighbour[0] -= direction * 360;
    }
    return direction * (f(neighbour) - value);
  };
  const double left = step_to(-1), right = step_to(1);
  if (!std::isfinite(left) || !std::isfinite(right)) {
    const double one_sided = std::isfinite(left) ? left : right;
    return limited || !std::isfinite(one_sided) ? 0 : one_sided;
  }
  const double central = 0.5 * (left + right);
  if (!limited)
    return central;
  const double bound = left * right > 0 ? 2 * std::min(std::abs(left), std::abs(right)) : 0;
  return std::clamp(central, -bound, bound);
}

} // namespace

double slope_of(const Profile &f, Differences differences, const Lattice &lattice,
                const Position &position, double value, int axis) {
  if (differences == Differences::none)
    return 0;
  if (differences == Differences::pointwise)
    return pointwise_slope(f, lattice.spacing(axis), position, value, axis);
  return sampled_slope(f, differences == Differences::limited, lattice, position, value, axis);
}

} // namespace tarn
