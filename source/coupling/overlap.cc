#include "coupling/overlap.h"

#include <cmath>

namespace tarn {
namespace {

/// Keeps what lies `outward` of `bound` by at most 0 (Sutherland and Hodgman 1974).
Footprint clip(const Footprint &polygon, int axis, double bound, int outward, double blur) {
  const auto excess = [&](const Position &corner) {
    const double distance = outward * (corner[axis] - bound);
    return std::abs(distance) < blur ? 0 : distance;
  };
  Footprint kept;
  for (std::size_t n = 0; n < polygon.size(); ++n) {
    const Position &from = polygon[n], &to = polygon[(n + 1) % polygon.size()];
    const double before = excess(from), after = excess(to);
    if (before <= 0)
      kept.push_back(from);
    if (before * after < 0) {
      Position &crossing = kept.emplace_back();
      crossing[axis] = bound;
      crossing[1 - axis] =
          from[1 - axis] + before / (before - after) * (to[1 - axis] - from[1 - axis]);
    }
  }
  return kept;
}

} // namespace

Footprint footprint_of(std::vector<Position> corners, int dim) {
  if (dim == 1) {
    const auto [left, right] = std::minmax_element(corners.begin(), corners.end());
    return {{(*left)[0], 0}, {(*right)[0], 0}, {(*right)[0], 1}, {(*left)[0], 1}};
  }
  Position middle = {0, 0};
  for (const Position &corner : corners)
    for (int a = 0; a < 2; ++a)
      middle[a] += corner[a] / static_cast<double>(corners.size());
  const auto angle = [&](const Position &p) {
    return std::atan2(p[1] - middle[1], p[0] - middle[0]);
  };
  std::sort(corners.begin(), corners.end(),
            [&](const Position &a, const Position &b) { return angle(a) < angle(b); });
  return corners;
}

Footprint overlap_with(const Footprint &footprint, const Lattice &lattice, const Index &point) {
  Footprint part = footprint;
  for (int a = 0; a < lattice.dim; ++a)
    for (const int outward : {-1, 1})
      part = clip(part, a, lattice.centre(a, point[a]) + 0.5 * outward * lattice.spacing(a),
                  outward, 1e-7 * lattice.spacing(a));
  return part.size() < 3 ? Footprint() : part;
}

bool is_upright_rectangle(const Footprint &footprint) {
  for (std::size_t n = 0; n < footprint.size(); ++n) {
    const Position &from = footprint[n], &to = footprint[(n + 1) % footprint.size()];
    const double dx = std::abs(to[0] - from[0]), dy = std::abs(to[1] - from[1]);
    if (std::min(dx, dy) > 1e-9 * std::max(dx, dy))
      return false;
  }
  return true;
}

void append_nodes(const Footprint &footprint, const std::vector<Node> &unit_square,
                  std::vector<Node> &nodes) {
  // A fan of quadrilaterals, of which the last may have two corners in one.
  for (std::size_t n = 1; n + 1 < footprint.size(); n += 2) {
    const Position &origin = footprint[0], &right = footprint[n], &far = footprint[n + 1],
                   &left = footprint[std::min(n + 2, footprint.size() - 1)];
    for (const auto &[unit, weight] : unit_square) {
      Position position = {}, along_s = {}, along_t = {};
      for (int a = 0; a < 2; ++a) {
        const double twist = (far[a] - right[a]) - (left[a] - origin[a]);
        along_s[a] = right[a] - origin[a] + unit[1] * twist;
        along_t[a] = left[a] - origin[a] + unit[0] * twist;
        position[a] = origin[a] + unit[0] * along_s[a] + unit[1] * (left[a] - origin[a]);
      }
      nodes.push_back(
          {position, weight * std::abs(along_s[0] * along_t[1] - along_s[1] * along_t[0])});
    }
  }
}

} // namespace tarn
