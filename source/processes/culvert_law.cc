#include "processes/culvert_law.h"

#include <boost/math/tools/toms748_solve.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace tarn {
namespace {

// Appendix A measures a flow by its intensity, Ku Q / (A sqrt(D)), with Ku = 1.811 in SI units.
// That is this number times Q / (A sqrt(g D)).
const double intensity_scale = 1.811 * std::sqrt(9.81);
constexpr double last_unsubmerged = 3.5, first_submerged = 4;

/// A row of table A.1, with its loss coefficient from table C.2.
struct InletKind {
  bool is_round;
  double entrance;
  int form;
  double k, m, c, y, slope_factor;
};

constexpr std::array<InletKind, 8> inlet_kinds = {{
    {true, 0.2, 1, 0.0018, 2.0, 0.0292, 0.74, -0.5},   // concrete, groove end with headwall
    {true, 0.5, 1, 0.0098, 2.0, 0.0398, 0.67, -0.5},   // concrete, square edge with headwall
    {true, 0.7, 1, 0.0210, 1.33, 0.0463, 0.75, 0.7},   // corrugated metal, mitred to the slope
    {true, 0.9, 1, 0.0340, 1.5, 0.0553, 0.54, -0.5},   // corrugated metal, projecting
    {false, 0.2, 2, 0.495, 0.667, 0.0314, 0.82, -0.5}, // headwall with bevels of 45 degrees
    {false, 0.4, 1, 0.026, 1.0, 0.0347, 0.81, -0.5},   // wingwalls at 30 to 75 degrees
    {false, 0.5, 1, 0.061, 0.75, 0.0400, 0.80, -0.5},  // wingwalls at 90 or 15 degrees
    {false, 0.7, 1, 0.061, 0.75, 0.0423, 0.82, -0.5},  // parallel wingwalls
}};

/// The water in a barrel that is filled to some share of its height.
struct WetSection {
  WetSection(bool is_round, double width, double height, double filling) {
    if (is_round) {
      const double cosine = 1 - 2 * filling, sine = std::sqrt(1 - cosine * cosine);
      const double angle = std::acos(cosine);
      area = 0.25 * width * width * (angle - sine * cosine);
      perimeter = width * angle;
      top = width * sine;
    } else {
      area = width * height * filling;
      // The roof comes in over the last tenth, so that the flow does not jump.
      perimeter = width * (1 + std::max(10 * filling - 9, 0.0)) + 2 * height * filling;
      top = width;
    }
  }

  WetSection(const Barrel &barrel, double depth)
      : WetSection(barrel.is_round, barrel.width, barrel.height,
                   std::clamp(depth / barrel.height, 1e-8, 1.0)) {}

  /// Returns the loss to friction in velocity heads: equation 3.4b.
  double friction(const Barrel &barrel) const {
    const double radius = area / perimeter;
    return 2 * barrel.gravity * barrel.manning * barrel.manning * barrel.length /
           (radius * std::cbrt(radius));
  }

  double area, perimeter, top;
};

/// A rising curve from the origin, which stays level beyond its last point.
struct RisingCurve {
  void add(double x, double y) {
    xs.push_back(x);
    ys.push_back(y);
  }

  double operator()(double x) const {
    const std::size_t n = std::upper_bound(xs.begin() + 1, xs.end(), x) - xs.begin();
    return n == xs.size() ? ys.back()
                          : ys[n - 1] + (ys[n] - ys[n - 1]) * (x - xs[n - 1]) / (xs[n] - xs[n - 1]);
  }

  std::vector<double> xs = {0}, ys = {0};
};

/// The equations of one kind of inlet, solved for the flow. Heights are shares of the barrel's. The
/// curves hold the root of the intensity, in which they are nearly straight.
class InletRating {
public:
  explicit InletRating(const InletKind &kind) : kind(kind) {
    constexpr int points = 200;
    const double full_area = WetSection(kind.is_round, 1, 1, 1).area;
    for (int n = 1; n < points; ++n) {
      const double critical = std::pow(1.0 * n / points, 2);
      const WetSection wet(kind.is_round, 1, 1, critical);
      const double mean_depth = wet.area / wet.top;
      const double intensity = intensity_scale * wet.area / full_area * std::sqrt(mean_depth);
      critical_depths.add(std::sqrt(intensity), critical);
      // Equations A.1 and A.2.
      if (intensity <= last_unsubmerged)
        roots.add((kind.form == 1 ? critical + 0.5 * mean_depth : 0) +
                      kind.k * std::pow(intensity, kind.m),
                  std::sqrt(intensity));
    }
    critical_depths.add(1.01 * critical_depths.xs.back(), 1);
    // HDS-5 draws the transition by hand.
    roots.add(kind.c * first_submerged * first_submerged + kind.y, std::sqrt(first_submerged));
  }

  /// Returns that of the barrel's shape whose loss coefficient is nearest.
  static const InletRating &of(const Barrel &barrel) {
    static const std::vector<InletRating> all(inlet_kinds.begin(), inlet_kinds.end());
    const auto misfit = [&](const InletRating &one) {
      return one.kind.is_round == barrel.is_round ? std::abs(one.kind.entrance - barrel.entrance)
                                                  : HUGE_VAL;
    };
    return *std::min_element(all.begin(), all.end(),
                             [&](const auto &a, const auto &b) { return misfit(a) < misfit(b); });
  }

  double intensity(double headwater, double slope) const {
    // The slope's term fades at low water, where it would give a flow without a head.
    const double term = kind.slope_factor * std::clamp(slope, -0.3, 0.3);
    const double head = headwater - term * std::min(4 * headwater, 1.0);
    if (head >= roots.xs.back())
      return std::sqrt((head - kind.y) / kind.c); // equation A.3
    const double root = roots(head);
    return root * root;
  }

  double critical_depth(double intensity) const { return critical_depths(std::sqrt(intensity)); }

private:
  InletKind kind;
  RisingCurve roots, critical_depths;
};

} // namespace

double Barrel::area() const {
  return (is_round ? M_PI / 4 : 1) * width * height;
}

double culvert_flow(const Barrel &barrel, const BarrelEnd &inlet, const BarrelEnd &outlet) {
  const double height = barrel.height, area = barrel.area(), g = barrel.gravity;
  const double over_sill = (inlet.level - std::max(inlet.invert, outlet.invert)) / height;
  if (!(over_sill > 1e-6 && inlet.level > outlet.level))
    return 0;
  const InletRating &rating = InletRating::of(barrel);
  const double headwater = inlet.level - inlet.invert, tailwater = outlet.level - outlet.invert;
  const double unit_flow = area * std::sqrt(g * height) / intensity_scale;
  const double by_inlet =
      unit_flow *
      rating.intensity(headwater / height, (inlet.invert - outlet.invert) / barrel.length);

  // Outlet control. HDS-5 trusts its equation for a full barrel down to a headwater of 0.75 D.
  const double fullness = std::clamp(4 * over_sill - 3, 0.0, 1.0);
  const double full_loss = // over the square of the flow: equation 3.5
      fullness == 0 ? 0
                    : (1 + barrel.entrance + WetSection(barrel, height).friction(barrel)) /
                          (2 * g * area * area);
  const double fall = inlet.level - outlet.level;
  if (fullness == 1 && tailwater >= height)
    return std::min(by_inlet, std::sqrt(fall / full_loss));

  // With a free surface the same balance of energy is taken in one step from end to end.
  const auto free_loss = [&](double at_exit) {
    const WetSection exit(barrel, at_exit),
        middle(barrel, 0.5 * (std::min(headwater, height) + std::min(at_exit, height)));
    return (1 / (exit.area * exit.area) +
            (barrel.entrance + middle.friction(barrel)) / (middle.area * middle.area)) /
           (2 * g);
  };
  const auto critical_depth = [&](double flow) {
    return height * rating.critical_depth(flow / unit_flow);
  };
  const double drowned_loss = fullness < 1 && tailwater > 0 ? free_loss(tailwater) : 0;
  if (fullness == 0 && tailwater > 0)
    if (const double flow = std::min(by_inlet, std::sqrt(fall / drowned_loss));
        critical_depth(flow) <= tailwater)
      return flow;

  const auto missing_head = [&](double flow) {
    const double critical = critical_depth(flow), square = flow * flow;
    const double if_full =
        std::max(0.5 * (critical + height) - tailwater, 0.0) + full_loss * square;
    const double if_free = fullness == 1 || critical <= tailwater
                               ? drowned_loss * square
                               : critical - tailwater + free_loss(critical) * square;
    return fullness * if_full + (1 - fullness) * if_free - fall;
  };
  const double at_most = missing_head(by_inlet);
  if (at_most <= 0)
    return by_inlet;
  const double at_rest = missing_head(0);
  if (at_rest >= 0)
    return 0;
  std::uintmax_t most_trials = 50;
  const auto [low, high] =
      boost::math::tools::toms748_solve(missing_head, 0.0, by_inlet, at_rest, at_most,
                                        boost::math::tools::eps_tolerance<double>(16), most_trials);
  return 0.5 * (low + high);
}

} // namespace tarn
