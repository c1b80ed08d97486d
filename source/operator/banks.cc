#include "operator/banks.h"

namespace tarn {
namespace {

/// So many faces of a contour count on each side of a corner.
constexpr int contour_reach = PaddedBed::margin - 1;

/// East, north, west and south. The cell to the left of direction n is the n-th of `beds_at`.
constexpr std::array<Index, 4> directions = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

bool are_known(const std::array<double, 4> &beds) {
  return std::all_of(beds.begin(), beds.end(), [](double b) { return b > PaddedBed::outline; });
}

/// Returns the two directions in which a contour leaves a corner. A saddle has none.
std::optional<std::array<int, 2>> contour_through(const std::array<double, 4> &beds,
                                                  double elevation) {
  std::array<int, 4> found{};
  int count = 0;
  for (int n = 0; n < 4; ++n)
    if ((beds[n] > elevation) != (beds[(n + 3) % 4] > elevation))
      found[count++] = n;
  return count == 2 && are_known(beds) ? std::optional(std::array{found[0], found[1]})
                                       : std::nullopt;
}

} // namespace

Banks::Banks(const PaddedBed &bed, std::size_t block, const Box &box, const Lattice &lattice,
             bool only_at_solids)
    : bed(bed), block(block), lattice(lattice), first_row(box.first[1]) {
  // A lower bank would hold back only water that the grid cannot resolve anyway.
  const double least_height =
      only_at_solids ? 1e300 : 0.005 * std::min(lattice.full_width(0), lattice.full_width(1));
  // A face's stencil also holds the faces before and after it.
  for (int j = -1; j <= box.size[1] + 1; ++j)
    for (int i = -1; i <= box.size[0] + 1; ++i) {
      std::array<double, 4> beds = beds_at({i, j});
      if (!are_known(beds))
        continue;
      std::sort(beds.begin(), beds.end());
      const double height = beds[3] - beds[0];
      if (!(height > least_height) || !has_level_floor({i, j}, beds[0], height))
        continue;
      for (int n = 0; n < 3; ++n) {
        const double bottom = beds[n], top = beds[n + 1];
        const bool is_thick = top - bottom > (height == PaddedBed::wall ? 1e300 : 0.05 * height);
        if (const auto shift =
                is_thick ? shift_onto_bank({i, j}, 0.5 * bottom + 0.5 * std::min(top, 1e300))
                         : std::nullopt)
          corners[{i, j}].push_back({bottom, top, *shift});
      }
    }
}

std::array<double, 4> Banks::beds_at(const Index &corner) const {
  const auto [i, j] = corner;
  return {bed(block, {i, j}), bed(block, {i - 1, j}), bed(block, {i - 1, j - 1}),
          bed(block, {i, j - 1})};
}

/// On an even slope the scheme's own slopes of the bed do better.
bool Banks::has_level_floor(const Index &corner, double foot, double height) const {
  for (int j = corner[1] - 2; j <= corner[1] + 2; ++j)
    for (int i = corner[0] - 2; i <= corner[0] + 2; ++i) {
      const std::array<double, 4> beds = beds_at({i, j});
      const auto [least, greatest] = std::minmax_element(beds.begin(), beds.end());
      if (are_known(beds) && *greatest - std::min(*least, foot) < 0.25 * height)
        return true;
    }
  // Nor need a channel be as wide as four cells.
  return height == PaddedBed::wall;
}

/// Returns the middles of the contour's faces, as seen from the corner.
std::vector<Position> Banks::follow_contour(Index corner, int direction, double elevation) const {
  const Index start = corner;
  std::vector<Position> middles;
  while (true) {
    const Index step = directions[direction];
    middles.push_back({corner[0] - start[0] + 0.5 * step[0], corner[1] - start[1] + 0.5 * step[1]});
    if (middles.size() == contour_reach)
      return middles;
    corner = {corner[0] + step[0], corner[1] + step[1]};
    const auto ways = contour_through(beds_at(corner), elevation);
    if (!ways)
      return middles;
    direction = (*ways)[0] == (direction + 2) % 4 ? (*ways)[1] : (*ways)[0];
  }
}

/// Returns nothing if the contour follows the grid, or is no straight line, as round a house.
std::optional<Position> Banks::shift_onto_bank(const Index &corner, double elevation) const {
  const auto ways = contour_through(beds_at(corner), elevation);
  if (!ways)
    return std::nullopt;
  std::vector<std::pair<Position, double>> samples; // with their weights
  for (const int direction : *ways) {
    double weight = contour_reach;
    for (const Position &middle : follow_contour(corner, direction, elevation))
      samples.emplace_back(middle, weight--);
  }
  if (samples.size() < contour_reach + 2)
    return std::nullopt;

  // The line of least squares. The sums are exact, so a mirrored bank gets the mirrored line.
  double total = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  for (const auto &[p, weight] : samples) {
    total += weight;
    x += weight * p[0];
    y += weight * p[1];
    xx += weight * p[0] * p[0];
    xy += weight * p[0] * p[1];
    yy += weight * p[1] * p[1];
  }
  const double angle =
      0.5 * std::atan2(2 * (total * xy - x * y), (total * xx - x * x) - (total * yy - y * y));
  const Position normal = {-std::sin(angle), std::cos(angle)};
  const double distance = (normal[0] * x + normal[1] * y) / total;
  const double widest_stair = 0.5 * (std::abs(normal[0]) + std::abs(normal[1])) + 0.25;
  for (const auto &sample : samples)
    if (std::abs(normal[0] * sample.first[0] + normal[1] * sample.first[1] - distance) >
        widest_stair)
      return std::nullopt;
  if (xx == 0 || yy == 0)
    return std::nullopt;
  return Position{distance * normal[0], distance * normal[1]};
}

bool Banks::touch(int axis, const Index &point) const {
  return corners.count(point) + corners.count({point[0] + axis, point[1] + 1 - axis}) > 0;
}

BankShape<double> Banks::shape_of(int axis, const Index &point) const {
  const double sill =
      std::max(bed(block, point), bed(block, {point[0] - 1 + axis, point[1] - axis}));
  const double row = first_row + point[1] - 0.5 * axis;
  const Position spacing = {lattice.width(0, row), lattice.width(1, row)};
  BankShape<double> shape{};
  std::size_t count = 0;
  for (const int end : {0, 1}) {
    const auto corner = corners.find({point[0] + end * axis, point[1] + end * (1 - axis)});
    if (corner == corners.end())
      continue;
    const double sign = end == 0 ? -1 : 1;
    shape.height = std::max(
        shape.height, std::min(corner->second.back().top - corner->second.front().bottom, 1e30));
    for (const Layer &layer : corner->second)
      if (layer.bottom >= sill)
        shape.layers.at(count++) = {layer.bottom - sill, std::min(layer.top - layer.bottom, 1e30),
                                    sign * layer.shift[1 - axis],
                                    -sign * layer.shift[axis] * spacing[axis] / spacing[1 - axis]};
  }
  return shape;
}

} // namespace tarn
