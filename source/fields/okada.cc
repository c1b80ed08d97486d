#include "fields/okada.h"

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// Returns R + a, where R^2 = a^2 + `rest`, without losing digits if a is negative.
double radius_plus(double a, double radius, double rest) {
  return a >= 0 ? radius + a : rest / (radius - a);
}

/// Returns one corner's term of the paper's equations 25 to 29, times 2 pi. The names are the
/// paper's, and `depth` is its d with a tilde.
double corner_uplift(const Dislocation &fault, double xi, double eta, double q, double depth) {
  constexpr double elastic = 0.5; // mu / (lambda + mu)
  const double sine = fault.sin_dip, cosine = fault.cos_dip;
  const double r = std::sqrt(xi * xi + eta * eta + q * q);
  if (r == 0)
    return 0;
  const double r_eta = radius_plus(eta, r, xi * xi + q * q),
               r_xi = radius_plus(xi, r, eta * eta + q * q), r_depth = r + depth;

  // The paper's rules for the singular terms, and their limits along a trace.
  const bool is_on_trace = eta == 0 && q == 0;
  const double q_by_r_eta = r_eta > 0 ? q / r_eta : 0, q_by_r_xi = r_xi > 0 ? q / r_xi : 0;
  const double angle = is_on_trace ? std::atan(xi * cosine / (r * sine))
                       : q == 0    ? 0
                                   : std::atan(xi * eta / (q * r));
  double i4 = -elastic * q / r_depth, i5 = -elastic * xi * sine / r_depth;
  if (std::abs(cosine) > 1e-7) {
    const double log_r_eta = r_eta > 0 ? std::log(r_eta) : -std::log(r - eta);
    const double x = std::sqrt(xi * xi + q * q);
    i4 = elastic / cosine * (std::log(r_depth) - sine * log_r_eta);
    i5 = xi == 0 ? 0
                 : 2 * elastic / cosine *
                       std::atan((eta * (x + q * cosine) + x * (r + x) * sine) /
                                 (xi * (r + x) * cosine));
  }
  const double across =
      is_on_trace && xi < 0 ? 2 * sine : (eta * cosine + q * sine) * q_by_r_xi / r;
  return fault.opening * (across + cosine * (xi * q_by_r_eta / r - angle) - i5 * sine * sine) -
         fault.strike_slip * ((depth / r + sine) * q_by_r_eta + i4 * sine) -
         fault.dip_slip * (depth / r * q_by_r_xi + sine * angle - i5 * sine * cosine);
}

} // namespace

double Dislocation::uplift(double x, double y) const {
  // In widths, since a corner on the surface leaves out a logarithm.
  const double half = 0.5 * length / width, along = x / width, top = top_depth / width;
  const double eta = y / width * cos_dip + top * sin_dip, q = y / width * sin_dip - top * cos_dip;
  const auto down_dip = [&](double xi) {
    return corner_uplift(*this, xi, eta + 1, q, top + sin_dip) -
           corner_uplift(*this, xi, eta, q, top);
  };
  return (down_dip(along + half) - down_dip(along - half)) / (2 * M_PI);
}

double Dislocation::distance(double x, double y) const {
  const double down = -y * cos_dip - top_depth * sin_dip;
  return std::hypot(std::max(std::abs(x) - 0.5 * length, 0.0), down - std::clamp(down, 0.0, width),
                    y * sin_dip - top_depth * cos_dip);
}

} // namespace tarn
