#pragma once

#include "gis/raster_file.h"

#include <functional>
#include <map>
#include <mutex>

namespace tarn {

/// A raster's pixels, read in square tiles as they are asked for. Copies share the tiles, and each
/// may serve another thread.
class PixelCache {
public:
  /// `convert` is applied once to each value that is read.
  PixelCache(const RasterFile &file, std::function<double(double)> convert)
      : file(file), convert(std::move(convert)) {}

  double operator()(int i, int j) const {
    if (last == nullptr || !last->box.contains({i, j}))
      move_to({i, j});
    return last->values[(j - last->box.first[1]) * last->box.size[0] + (i - last->box.first[0])];
  }

  void clear() const {
    last = before_last = nullptr;
    const std::lock_guard lock(shared->mutex);
    shared->tiles.clear();
  }

private:
  struct Tile {
    Box box;
    std::vector<double> values;
  };

  struct Shared {
    std::mutex mutex; // also of the file
    std::map<Index, std::shared_ptr<const Tile>> tiles;
  };

  /// Along a tile's edge two tiles take turns, and need no lock for that.
  void move_to(const Index &pixel) const {
    last.swap(before_last);
    if (last == nullptr || !last->box.contains(pixel))
      last = tile_at({pixel[0] / tile_width * tile_width, pixel[1] / tile_width * tile_width});
  }

  std::shared_ptr<const Tile> tile_at(const Index &first) const {
    const std::lock_guard lock(shared->mutex);
    auto &tiles = shared->tiles;
    if (const auto known = tiles.find(first); known != tiles.end())
      return known->second;
    if (tiles.size() >= max_tiles)
      tiles.clear();
    const Index &n = file.lattice().cells;
    const Box box = {
        first, {std::min(tile_width, n[0] - first[0]), std::min(tile_width, n[1] - first[1])}};
    Tile tile = {box, file.read(box)};
    for (double &value : tile.values)
      value = convert(value);
    return tiles[first] = std::make_shared<const Tile>(std::move(tile));
  }

  static constexpr int tile_width = 256;
  static constexpr std::size_t max_tiles = 64;

  const RasterFile &file;
  std::function<double(double)> convert;
  std::shared_ptr<Shared> shared = std::make_shared<Shared>();
  mutable std::shared_ptr<const Tile> last, before_last;
};

} // namespace tarn
