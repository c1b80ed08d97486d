#pragma once

#include "gis/raster_file.h"

#include <functional>
#include <map>

namespace tarn {

/// A raster's pixels, read in square tiles as they are asked for.
class PixelCache {
public:
  /// `convert` is applied once to each value that is read.
  PixelCache(const RasterFile &file, std::function<double(double)> convert)
      : file(file), convert(std::move(convert)) {}

  double operator()(int i, int j) const {
    if (last == nullptr || !last->box.contains({i, j}))
      last = &tile_at({i / tile_width * tile_width, j / tile_width * tile_width});
    return last->values[(j - last->box.first[1]) * last->box.size[0] + (i - last->box.first[0])];
  }

  void clear() const {
    last = nullptr;
    tiles.clear();
  }

private:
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
      value = convert(value);
    return tiles[first] = std::move(tile);
  }

  static constexpr int tile_width = 256;
  static constexpr std::size_t max_tiles = 64;

  const RasterFile &file;
  std::function<double(double)> convert;
  mutable std::map<Index, Tile> tiles;
  mutable const Tile *last = nullptr;
};

} // namespace tarn
