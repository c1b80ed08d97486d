#pragma once

#include <tarn/field.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>

namespace tarn {

using Index = std::array<int, 2>;

constexpr double degree = M_PI / 180;

/// A rectangle of points.
struct Box {
  Index first = {0, 0};
  Index size = {0, 0};

  int end(int axis) const { return first[axis] + size[axis]; }
  std::size_t points() const { return static_cast<std::size_t>(size[0]) * size[1]; }
  bool contains(const Index &p) const {
    return p[0] >= first[0] && p[0] < end(0) && p[1] >= first[1] && p[1] < end(1);
  }

  bool empty() const { return size[0] <= 0 || size[1] <= 0; }
  bool operator==(const Box &other) const { return first == other.first && size == other.size; }

  /// Calls `visit` with each point, row by row.
  template <typename Visit>
  void for_each_point(const Visit &visit) const {
    for (int j = first[1]; j < end(1); ++j)
      for (int i = first[0]; i < end(0); ++i)
        visit(Index{i, j});
  }

  /// Returns the points in both, with a size of 0 or less if there are none.
  Box overlap(const Box &other) const {
    const Index low = {std::max(first[0], other.first[0]), std::max(first[1], other.first[1])};
    return {low,
            {std::min(end(0), other.end(0)) - low[0], std::min(end(1), other.end(1)) - low[1]}};
  }
};

/// West, east, south and north are 0 to 3, as deal.II numbers the faces of a cell.
constexpr int side_axis(int side) {
  return side / 2;
}
constexpr int side_outward(int side) {
  return side % 2 == 0 ? -1 : 1;
}

/// A rectangle along the axes.
struct Bounds {
  Position middle() const { return {0.5 * (lower[0] + upper[0]), 0.5 * (lower[1] + upper[1])}; }
  bool contains(const Position &p) const {
    return p[0] >= lower[0] && p[0] <= upper[0] && p[1] >= lower[1] && p[1] <= upper[1];
  }

  /// Calls `visit` with a side's number and a point on it, all round.
  template <typename Visit>
  void for_each_edge_point(const Visit &visit) const {
    constexpr int parts = 32;
    for (int side = 0; side < 4; ++side)
      for (int n = 0; n <= parts; ++n) {
        const int along = 1 - side_axis(side);
        Position point = side_outward(side) < 0 ? lower : upper;
        point[along] = lower[along] + (upper[along] - lower[along]) * n / parts;
        visit(side, point);
      }
  }

  Position lower, upper;
};

/// Returns the point `steps` further out through a `side`.
inline Index stepped(Index point, int side, int steps) {
  point[side_axis(side)] += side_outward(side) * steps;
  return point;
}

/// Equal cells over a rectangle, with a point at the centre of each. 1D is one row, 1 m wide.
/// On a sphere the rectangle is one of longitudes and latitudes, in degrees.
struct Lattice {
  int dim = 2;
  Position lower = {0, -0.5};
  Position upper = {1, 0.5};
  Index cells = {1, 1};
  double radius = 0; // of the sphere, or 0 on a plane

  Box box() const { return {{0, 0}, cells}; }
  double spacing(int axis) const { return (upper[axis] - lower[axis]) / cells[axis]; }
  double centre(int axis, int i) const { return lower[axis] + (i + 0.5) * spacing(axis); }
  Position centre(const Index &p) const { return {centre(0, p[0]), centre(1, p[1])}; }

  /// Returns the lattice whose cells are halved that many times.
  Lattice refined(int halvings) const {
    Lattice result = *this;
    for (int a = 0; a < dim; ++a)
      result.cells[a] <<= halvings;
    return result;
  }

  /// These go between a box of this lattice and the same ground on the next finer one.
  Box children_of(const Box &box) const {
    return {{2 * box.first[0], dim * box.first[1]}, {2 * box.size[0], dim * box.size[1]}};
  }
  Box parents_of(const Box &box) const {
    return {{box.first[0] / 2, box.first[1] / dim}, {box.size[0] / 2, box.size[1] / dim}};
  }

  /// Returns the cells that `bounds` reach into by more than round-off.
  Box cells_under(const Bounds &bounds) const;

  bool is_sphere() const { return radius > 0; }
  bool circles_the_globe() const {
    return is_sphere() && upper[0] - lower[0] > 360 - 0.01 * spacing(0);
  }

  /// Returns how much shorter the cells of a row are from west to east than those at the equator.
  /// Half rows give the faces between. It is 1 on a plane.
  double shrink(double row) const {
    return is_sphere() ? std::cos((lower[1] + (row + 0.5) * spacing(1)) * degree) : 1;
  }

  /// These give metres: at the equator, or in a row.
  double full_width(int axis) const { return spacing(axis) * (is_sphere() ? radius * degree : 1); }
  double width(int axis, double row) const {
    return full_width(axis) * (axis == 0 ? shrink(row) : 1);
  }
  double full_area() const { return full_width(0) * full_width(1) * chord_over_arc(); }
  double cell_area(int row) const { return full_area() * shrink(row); }

  /// Returns the length in m of the faces to the west (axis 0) or south of a row's points.
  double face_length(int axis, int row) const {
    return width(1 - axis, row - 0.5) * chord_over_arc();
  }

  /// Returns the domain's length in m, through its middle.
  double length(int axis) const {
    return is_sphere() ? cells[axis] * width(axis, 0.5 * (cells[1] - 1))
                       : upper[axis] - lower[axis];
  }

  /// Returns the distance in m, along a great circle on a sphere.
  double distance(const Position &from, const Position &to) const;

  Index wrap(Index point, const std::array<bool, 2> &periodic) const {
    for (int a = 0; a < 2; ++a)
      if (periodic[a])
        point[a] = (point[a] % cells[a] + cells[a]) % cells[a];
    return point;
  }

  Position middle() const { return {0.5 * (lower[0] + upper[0]), 0.5 * (lower[1] + upper[1])}; }

  /// Returns the place `steps` cells beyond a point's centre, through its `side`.
  Position beyond(const Index &point, int side, double steps) const {
    Position result = centre(point);
    result[side_axis(side)] += side_outward(side) * steps * spacing(side_axis(side));
    return result;
  }

  /// These give text for messages, such as "x = 1, y = 2", "x = 0 to 1, y = 0 to 2" and "200 x
  /// 100".
  std::string describe(const Position &position) const;
  std::string describe_extent() const;
  std::string describe_cells() const;

private:
  /// It makes the cells' areas add up to the sphere's. Volumes balance only if faces have it too.
  double chord_over_arc() const {
    const double half = 0.5 * spacing(1) * degree;
    return is_sphere() ? std::sin(half) / half : 1;
  }
};

} // namespace tarn
