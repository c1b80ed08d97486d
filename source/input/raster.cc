#include "input/raster.h"

#include "input/raster_file.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace tarn {
namespace {

/// Lengths in pixels that differ by less are the same length, rounded differently.
constexpr double snap = 1e-6;

double snapped(double x) {
  return std::abs(x - std::round(x)) < snap ? std::round(x) : x;
}

class Raster final : public ScalarField {
public:
  explicit Raster(const FileSource &source) : file(source) {
    if (!source.column.empty() || source.hold)
      throw InputError(file.name() + " is a raster, and column= and outside= are for tables. "
                                     "Remove the option.");
  }

  double value(const Position &position, double /*time*/) const override {
    const Span x = span(position, 0), y = span(position, 1);
    // Summing differences from one pixel keeps a level surface exactly level.
    double reference = std::numeric_limits<double>::quiet_NaN(), sum = 0, area = 0;
    for (int j = y.first(); j < y.to; ++j)
      for (int i = x.first(); i < x.to; ++i) {
        const double value = pixel(i, j), weight = x.overlap(i) * y.overlap(j);
        if (std::isnan(value))
          continue;
        reference = area == 0 ? value : reference;
        sum += weight * (value - reference);
        area += weight;
      }
    const bool missing = has_small_cells ? std::isnan(pixel(x.middle(), y.middle()))
                                         : area < (0.5 - snap) * (x.to - x.from) * (y.to - y.from);
    return missing ? std::numeric_limits<double>::quiet_NaN() : reference + sum / area;
  }

  bool is_sampled() const override { return true; }
  std::optional<Lattice> own_lattice() const override { return file.lattice(); }

  void fit(const Lattice &lattice, double /*end*/) override {
    const Lattice &pixels = file.lattice();
    dim = lattice.dim;
    if (dim == 1 && pixels.cells[1] > 1)
      throw InputError(file.name() + " is a 2D raster, but the case is 1D. Give a profile in x, or "
                                     "give the keys of Domain two entries each.");
    for (int a = 0; a < dim; ++a) {
      // A hundredth of a cell allows for corners that were rounded when they were typed.
      const double slack = 0.01 * std::min(pixels.spacing(a), lattice.spacing(a));
      if (lattice.lower[a] < pixels.lower[a] - slack || lattice.upper[a] > pixels.upper[a] + slack)
        throw InputError(
            fmt::format("the raster {} does not cover the domain: it spans {}, and the "
                        "domain {}. Shrink the Domain, or use a larger raster.",
                        file.name(), pixels.describe_extent(), lattice.describe_extent()));
      window[a] = std::max(1.0, snapped(lattice.spacing(a) / pixels.spacing(a)));
    }
    has_small_cells = window[0] == 1 && window[1] == 1;
  }

private:
  /// An interval in pixels.
  struct Span {
    double from, to;
    int first() const { return static_cast<int>(from); }
    int middle() const { return static_cast<int>(0.5 * (from + to)); }
    double overlap(int i) const { return std::min<double>(i + 1, to) - std::max<double>(i, from); }
  };

  Span span(const Position &position, int axis) const {
    if (axis >= dim)
      return {0, 1};
    const Lattice &pixels = file.lattice();
    const double n = pixels.cells[axis];
    const double centre =
        std::clamp((position[axis] - pixels.lower[axis]) / pixels.spacing(axis), 0.0, n);
    return {std::max(0.0, snapped(centre - 0.5 * window[axis])),
            std::min(n, snapped(centre + 0.5 * window[axis]))};
  }

  double pixel(int i, int j) const {
    if (last == nullptr || !last->box.contains({i, j}))
      last = &tile_at({i / tile_width * tile_width, j / tile_width * tile_width});
    return last->values[(j - last->box.first[1]) * last->box.size[0] + (i - last->box.first[0])];
  }

  struct Tile {
    Box box;
    std::vector<double> values;
  };

  const Tile &tile_at(const Index &first) const {
    if (const auto known = tiles.find(first); known != tiles.end())
      return known->second;
    last = nullptr;
    if (tiles.size() >= max_tiles)
      tiles.clear();
    const Index &n = file.lattice().cells;
    const Box box = {
        first, {std::min(tile_width, n[0] - first[0]), std::min(tile_width, n[1] - first[1])}};
    return tiles[first] = {box, file.read(box)};
  }

  static constexpr int tile_width = 256;
  static constexpr std::size_t max_tiles = 64;

  RasterFile file;
  int dim = 2;
  Position window = {1, 1};
  bool has_small_cells = true;
  mutable std::map<Index, Tile> tiles;
  mutable const Tile *last = nullptr;
};

} // namespace

std::unique_ptr<ScalarField> make_raster(const FileSource &source) {
  return std::make_unique<Raster>(source);
}

} // namespace tarn
