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
  Raster(const FileSource &source, std::shared_ptr<const Frame> frame, bool holds_heights)
      : source(source), file(source), frame(std::move(frame)), system(file.system()),
        holds_heights(holds_heights) {

    if (source.hold && !source.time)
      throw InputError(file.name() + " is a raster, and outside= is for tables and for rasters "
                                     "with a time=. Remove the option.");
  }

  double value(const Position &place, double /*time*/) const override {
    const Position position = transform.to_file(place);
    if (has_gaps && !covers(position, {0, 0}))
      return std::numeric_limits<double>::quiet_NaN();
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
  void allow_gaps() override { has_gaps = true; }

  void drop_cache() const override {
    last = nullptr;
    tiles.clear();
  }

  bool lend_coordinates(Frame &to) override {
    if (!system.is_known() && looks_like_degrees()) {
      system = CoordinateSystem::named("degrees");
      to.notes.push_back(file.name() +
                         " names no coordinate system, and is taken to be in degrees. Say which it "
                         "is with \", crs=degrees\" or \", crs=metres\".");
    }
    to.adopt(system, {file.lattice().lower, file.lattice().upper});
    return true;
  }

  std::optional<Lattice> own_lattice() const override {
    const Lattice &pixels = file.lattice();
    const Transform to_pixels = transform_now();
    Lattice lattice = pixels;
    lattice.lower = to_pixels.from_file(pixels.lower);
    lattice.upper = to_pixels.from_file(pixels.upper);
    if (to_pixels.is_affine())
      return lattice;

    // The edges are curved, and the lattice lies inside them all.
    for_each_edge_point(pixels, [&](int side, const Position &point) {
      const int a = side_axis(side);
      const double coordinate = to_pixels.from_file(point)[a];
      double &bound = side_outward(side) < 0 ? lattice.lower[a] : lattice.upper[a];
      bound = side_outward(side) < 0 ? std::max(bound, coordinate) : std::min(bound, coordinate);
    });
    const Position size = pixel_size(to_pixels, pixels.middle());
    for (int a = 0; a < 2; ++a)
      lattice.cells[a] = static_cast<int>(
          std::max(1.0, std::round((lattice.upper[a] - lattice.lower[a]) / size[a])));
    return lattice;
  }

  void fit(const Lattice &lattice, double /*end*/) override {
    const Lattice &pixels = file.lattice();
    transform = transform_now();
    choose_unit();
    dim = lattice.dim;
    if (dim == 1 && pixels.cells[1] > 1)
      throw InputError(file.name() + " is a 2D raster, but the case is 1D. Give a profile in x, or "
                                     "give the keys of Domain two entries each.");
    const Position size = pixel_size(transform, pixels.middle());
    Position slack = {0, 0};
    for (int a = 0; a < dim; ++a) {
      window[a] = std::max(1.0, snapped(lattice.spacing(a) / size[a]));
      // A hundredth of a cell allows for corners that were rounded when they were typed.
      slack[a] = pixels.spacing(a) *
                 (transform.is_affine() ? 0.01 * std::min(1.0, lattice.spacing(a) / size[a]) : 0.5);
    }
    for_each_edge_point(lattice, [&](int /*side*/, const Position &point) {
      if (!has_gaps && !covers(transform.to_file(point), slack))
        throw InputError(fmt::format("the raster {} does not cover the domain: it spans {}, and "
                                     "the domain {}. Shrink the Domain, or use a larger raster.",
                                     file.name(), pixels.describe_extent(),
                                     frame->describe_extent(lattice)));
    });
    has_small_cells = window[0] == 1 && window[1] == 1;
  }

private:
  template <typename Visit>
  static void for_each_edge_point(const Lattice &lattice, const Visit &visit) {
    constexpr int parts = 32;
    for (int side = 0; side < 4; ++side)
      for (int n = 0; n <= parts; ++n) {
        const int along = 1 - side_axis(side);
        Position point = side_outward(side) < 0 ? lattice.lower : lattice.upper;
        point[along] =
            lattice.lower[along] + (lattice.upper[along] - lattice.lower[along]) * n / parts;
        visit(side, point);
      }
  }

  Transform transform_now() const {
    return frame->to_file(system, file.lattice().middle(), file.name());
  }

  /// In m.
  Position pixel_size(const Transform &to_pixels, const Position &at) const {
    const Lattice &pixels = file.lattice();
    Position size;
    for (int a = 0; a < 2; ++a) {
      Position from = at, to = at;
      from[a] = pixels.lower[a];
      to[a] = pixels.upper[a];
      from = to_pixels.from_file(from);
      to = to_pixels.from_file(to);
      size[a] = std::hypot(to[0] - from[0], to[1] - from[1]) / pixels.cells[a];
    }
    return size;
  }

  bool covers(const Position &position, const Position &slack) const {
    for (int a = 0; a < dim; ++a)
      if (!(position[a] >= file.lattice().lower[a] - slack[a] &&
            position[a] <= file.lattice().upper[a] + slack[a]))
        return false;
    return true;
  }

  /// Read as metres, terrain in degrees is far higher or deeper than it is wide.
  bool looks_like_degrees() const {
    const Lattice &pixels = file.lattice();
    const Position &lower = pixels.lower, &upper = pixels.upper;
    const double cell = std::max(pixels.spacing(0), pixels.spacing(1));
    if (lower[0] < -181 || upper[0] > 361 || lower[1] < -91 || upper[1] > 91 || cell > 0.3 ||
        std::hypot(lower[0], lower[1]) < 2 * cell)
      return false;
    double least = INFINITY, greatest = -INFINITY;
    for (int j = 0; j < pixels.cells[1]; j += 1 + pixels.cells[1] / 16)
      for (const double value : file.read({{0, j}, {pixels.cells[0], 1}})) {
        least = std::fmin(least, source.convert(value));
        greatest = std::fmax(greatest, source.convert(value));
      }
    return std::max(greatest - least, -least) >
           5 * std::max(upper[0] - lower[0], upper[1] - lower[1]);
  }

  void choose_unit() {
    if (!holds_heights || source.sets_unit())
      return;
    if (file.counts_downwards())
      frame->notes.push_back(file.name() +
                             " says that its values count downwards. For an elevation add \", "
                             "scale=-1\", and for a depth \", scale=1\".");
    const double across = (system.is_known() ? system : frame->map()).unit;
    unit = file.declared_unit().value_or(across);
    if (!file.declared_unit() && across != 1)
      frame->notes.push_back(
          fmt::format("the heights of {} are taken to be in the unit of its coordinates, {:.6g} m. "
                      "If they are metres, add \", scale=1\".",
                      file.name(), across));
  }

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
    Tile tile = {box, file.read(box)};
    for (double &value : tile.values)
      value = source.convert(value * unit);
    return tiles[first] = std::move(tile);
  }

  static constexpr int tile_width = 256;
  static constexpr std::size_t max_tiles = 64;

  FileSource source;
  RasterFile file;
  std::shared_ptr<const Frame> frame;
  CoordinateSystem system;
  bool holds_heights, has_gaps = false;
  Transform transform;
  double unit = 1;
  int dim = 2;
  Position window = {1, 1};
  bool has_small_cells = true;
  mutable std::map<Index, Tile> tiles;
  mutable const Tile *last = nullptr;
};

} // namespace

std::unique_ptr<ScalarField> make_raster(const FileSource &source,
                                         std::shared_ptr<const Frame> frame, bool holds_heights) {
  return std::make_unique<Raster>(source, std::move(frame), holds_heights);
}

} // namespace tarn
