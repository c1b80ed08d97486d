#include "fields/landmarks.h"

namespace tarn {
namespace {

/// The part of a straight line that lies in the domain, in cells from its lower corner.
struct Leg {
  Leg(const Position &from, const Position &to, const Lattice &lattice) {
    for (int a = 0; a < 2; ++a) {
      start[a] = (from[a] - lattice.lower[a]) / lattice.spacing(a);
      way[a] = (to[a] - from[a]) / lattice.spacing(a);
      if (!std::isfinite(way[a]) ||
          (way[a] == 0 && (start[a] < 0 || start[a] > lattice.cells[a]))) {
        last = -1;
      } else if (way[a] != 0) {
        const double low = -start[a] / way[a], high = (lattice.cells[a] - start[a]) / way[a];
        first = std::max(first, std::min(low, high));
        last = std::min(last, std::max(low, high));
      }
    }
  }

  double length() const { return first < last ? (last - first) * std::hypot(way[0], way[1]) : 0; }

  /// Returns its ends, and where it crosses every `stride`th line of the grid.
  std::vector<double> cuts(double stride) const {
    std::vector<double> all = {first, last};
    for (int a = 0; a < 2; ++a) {
      const double one = start[a] + first * way[a], other = start[a] + last * way[a];
      for (auto n = static_cast<long>(std::min(one, other) / stride) + 1;
           static_cast<double>(n) * stride < std::max(one, other); ++n)
        all.push_back((static_cast<double>(n) * stride - start[a]) / way[a]);
    }
    std::sort(all.begin(), all.end());
    return all;
  }

  Position start = {0, 0}, way = {0, 0};
  double first = 0, last = 1; // as shares of the way
};

} // namespace

std::vector<Position> landmarks_along(const std::vector<std::vector<Position>> &rings,
                                      const Lattice &lattice) {
  constexpr double most_cells = 1e6, aside = 1e-5;
  std::vector<Leg> legs;
  double length = 0;
  for (const std::vector<Position> &ring : rings)
    for (std::size_t n = 0; n < ring.size(); ++n)
      if (const Leg leg(ring[n], ring[(n + 1) % ring.size()], lattice); leg.length() > 0)
        length += legs.emplace_back(leg).length();

  std::vector<Position> places;
  for (const Leg &leg : legs) {
    const double scale = aside / std::hypot(leg.way[0], leg.way[1]);
    const Position normal = {-leg.way[1] * scale, leg.way[0] * scale};
    const std::vector<double> cuts = leg.cuts(std::ceil(length / most_cells));
    for (std::size_t n = 1; n < cuts.size(); ++n)
      for (const double side : {-1.0, 1.0}) {
        const double share = 0.5 * (cuts[n - 1] + cuts[n]);
        Position &place = places.emplace_back();
        for (int a = 0; a < 2; ++a)
          place[a] = lattice.lower[a] +
                     (leg.start[a] + share * leg.way[a] + side * normal[a]) * lattice.spacing(a);
      }
  }
  return places;
}

} // namespace tarn
