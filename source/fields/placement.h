#pragma once

#include "fields/frame.h"
#include "gis/netcdf_variable.h"
#include "gis/resampling.h"

#include <algorithm>
#include <cmath>

namespace tarn {

/// Says where a lattice lies among the pixels of a NetCDF variable. Pixel i reaches from i to i
/// + 1. A projection or a curvilinear grid is inverted once, at some nodes, and is bilinear between
/// them. So a slice is quick to sample, also on many threads.
class Placement {
public:
  /// `variable` must outlive it. Throws an InputError.
  Placement(const NetcdfVariable &variable, const Frame &frame, const Lattice &lattice);

  /// Returns NaN where a place has none.
  Position in_pixels(const Position &place) const;

  /// `slack` is in pixels.
  bool covers(const Position &at, double slack) const;

  /// Throws an InputError unless the pixels cover the lattice.
  void require_cover(const std::string &name, const Frame &frame) const;

  bool is_on_own_cells() const { return has_own_cells; }
  bool is_coarser_than_pixels() const { return is_coarser; }

  /// Returns the nearest pixel that the variable has.
  Index nearest(const Position &at) const {
    return inside({static_cast<int>(std::floor(at[0])), static_cast<int>(std::floor(at[1]))});
  }
  Index inside(Index pixel) const {
    if (period > 0)
      pixel[0] = (pixel[0] % period + period) % period;
    return {std::clamp(pixel[0], 0, centres.cells[0] - 1),
            std::clamp(pixel[1], 0, centres.cells[1] - 1)};
  }

  /// Calls `visit` with each pixel under the cell at `place`, and with its share of that. A cell
  /// counts as at least one pixel wide, which makes a mean bilinear. `at` is `in_pixels(place)`.
  template <typename Visit>
  void for_each_pixel(const Position &place, const Position &at, const Visit &visit) const {
    if (!is_coarser)
      return for_each_neighbour(at, visit);
    const Position size = footprint(place, at);
    Position from, to;
    for (int a = 0; a < 2; ++a) {
      const double margin = a == 0 ? period : 0, end = centres.cells[a] + margin,
                   centre = std::clamp(at[a], -margin, end);
      from[a] = std::max(-margin, snapped(centre - 0.5 * size[a]));
      to[a] = std::min(end, snapped(centre + 0.5 * size[a]));
    }
    const double scale = 1 / ((to[0] - from[0]) * (to[1] - from[1]));
    const auto overlap = [&](int a, double i) {
      return std::min(i + 1, to[a]) - std::max(i, from[a]);
    };
    for (auto j = static_cast<int>(std::floor(from[1])); j < to[1]; ++j)
      for (auto i = static_cast<int>(std::floor(from[0])); i < to[0]; ++i)
        visit(inside({i, j}), scale * overlap(0, i) * overlap(1, j));
  }

  /// Returns centres of cells from all over the lattice.
  std::vector<Position> probes() const;

private:
  /// This is the usual case, as weather is coarser than the grid, and takes no division.
  template <typename Visit>
  void for_each_neighbour(const Position &at, const Visit &visit) const {
    constexpr double snap = 1e-6;
    Index first;
    Position share;
    for (int a = 0; a < 2; ++a) {
      const double along = std::clamp(at[a] - 0.5, -1e9, 1e9), whole = std::floor(along + snap);
      first[a] = static_cast<int>(whole);
      share[a] = along - whole < snap ? 0 : along - whole;
    }
    for (int j = 0; j < (share[1] > 0 ? 2 : 1); ++j)
      for (int i = 0; i < (share[0] > 0 ? 2 : 1); ++i)
        visit(inside({first[0] + i, first[1] + j}),
              (i == 0 ? 1 - share[0] : share[0]) * (j == 0 ? 1 - share[1] : share[1]));
  }

  Position on_axes(const Position &in_file) const;
  Position footprint(const Position &place, const Position &at) const;
  double along_x(double from, double to) const {
    return period > 0 ? std::remainder(to - from, period) : to - from;
  }

  const PixelCentres &centres;
  Lattice lattice;
  std::optional<Lattice> even;
  Transform transform;
  Lattice mesh;                // whose corners are the nodes
  std::vector<Position> nodes; // none if the transform is quick
  int period = 0;              // the columns after which a grid of the globe repeats
  bool is_coarser = false, has_own_cells = false;
};

} // namespace tarn
