#pragma once

// Where the values of a block and of its halo lie in memory.

#include "kernel/method.h"

#include <algorithm>
#include <cstddef>

namespace tarn {

/// With one face more than points, a full row of faces is a whole number of vectors.
constexpr int max_block_width = 127;

/// The fields of the state: the rise of the surface above the point's level, the discharges, then
/// the slopes of the surface and the discharges along x, then along y.
struct StateFields {
  int dim;
  bool slopes;

  static constexpr int rise = 0;
  static constexpr int discharge(int axis) { return 1 + axis; }
  constexpr int components() const { return dim + 1; }
  constexpr int slope(int axis, int component) const { return (1 + axis) * (dim + 1) + component; }
  constexpr int count() const { return (dim + 1) * (slopes ? dim + 1 : 1); }
};

/// The fields that a step leaves alone. The surface is level + rise, the depth level_depth + rise.
struct TerrainFields {
  int dim;
  bool splits_level; // in two, because one float resolves a mountain only to 0.1 mm

  static constexpr int level = 0;
  static constexpr int level_depth = 1;
  static constexpr int solid = 2; // 1 or 0
  static constexpr int bed_slope(int axis) { return 3 + axis; }
  constexpr int level_remainder() const { return 3 + dim; }
  constexpr int count() const { return 3 + dim + (splits_level ? 1 : 0); }

  /// `get` gives a field of one point.
  template <typename Get>
  double level_of(const Get &get) const {
    return static_cast<double>(get(level)) +
           (splits_level ? static_cast<double>(get(level_remainder())) : 0);
  }
};

template <typename Number>
constexpr TerrainFields terrain_fields(int dim) {
  return {dim, sizeof(Number) == sizeof(float)};
}

/// The friction coefficient of a point. Where it varies, the slopes of its logarithm follow.
struct FrictionFields {
  static constexpr int coefficient = 0;
  static constexpr int slope(int axis) { return 1 + axis; }
};

/// The columns of a row from `first` up to, but without, `end`.
struct Span {
  int first = 0, end = 0;

  constexpr bool empty() const { return end <= first; }
  constexpr int size() const { return empty() ? 0 : end - first; }
  constexpr bool contains(int i) const { return i >= first && i < end; }
  constexpr bool operator==(const Span &other) const {
    return first == other.first && end == other.end;
  }

  /// Returns the least span that holds both.
  constexpr Span with(const Span &other) const {
    if (empty() || other.empty())
      return other.empty() ? *this : other;
    return {std::min(first, other.first), std::max(end, other.end)};
  }

  /// Makes it longer by `margin` at each end, within a row of `length`.
  constexpr Span grown(int margin, int length) const {
    return empty() ? *this : Span{std::max(first - margin, 0), std::min(end + margin, length)};
  }
};

/// A point in an array that is stored row by row and, within a row, field by field.
struct Location {
  std::size_t row_start = 0; // the points in all earlier rows
  int row_length = 0;
  int column = 0;

  constexpr std::size_t offset(int n_fields, int field) const {
    return row_start * n_fields + static_cast<std::size_t>(field * row_length + column);
  }
  constexpr Location after(std::size_t points) const {
    return {row_start + points, row_length, column};
  }
};

/// A block's halo holds the rows to the south, those to the north, and then for each of the block's
/// own rows a short row of the points to the west and east. If it has corners, the short rows go on
/// beside its own.
struct BlockShape {
  int nx = 0;
  int ny = 0;
  int halo_x = 0;
  int halo_y = 0;
  int corner_rows = 0; // halo_y, or 0

  constexpr std::size_t points() const { return row_start(ny); }
  constexpr int side_length(int side) const { return side < 2 ? ny : nx; }
  constexpr std::size_t halo_points() const { return side_row_start(ny + corner_rows); }
  constexpr bool contains(int i, int j) const { return i >= 0 && i < nx && j >= 0 && j < ny; }
  constexpr Location location(int i, int j) const { return {row_start(j), nx, i}; }

  constexpr Location halo_location(int i, int j) const {
    if (i >= 0 && i < nx)
      return location(i, halo_y + (j < 0 ? j : j - ny));
    return {side_row_start(j), 2 * halo_x, halo_x + (i < 0 ? i : i - nx)};
  }

  /// The faces are stored in rows: that to the west of point (i, j), then that to its south.
  constexpr std::size_t faces() const { return face(0, 0, ny + 1); }
  constexpr std::size_t face(int axis, int i, int j) const {
    return static_cast<std::size_t>(2 * j + axis) * (nx + 1) + i;
  }

private:
  constexpr std::size_t row_start(int j) const { return static_cast<std::size_t>(j) * nx; }
  constexpr std::size_t side_row_start(int j) const {
    return row_start(2 * halo_y) + static_cast<std::size_t>(j + corner_rows) * 2 * halo_x;
  }
};

} // namespace tarn
