#pragma once

#include "gis/netcdf_variable.h"

#include <map>

namespace tarn {

/// A variable's pixels, read in square tiles as they are asked for. It keeps only neighbouring
/// slices. Copies share the tiles, and each may serve another thread.
class SliceCache {
public:
  explicit SliceCache(std::shared_ptr<const NetcdfVariable> variable)
      : variable(std::move(variable)) {}

  double operator()(std::size_t slice, const Index &pixel) const {
    std::shared_ptr<const Tile> &tile = last[slice % 2];
    if (!tile || tile->slice != slice || !tile->box.contains(pixel))
      tile = tile_at(slice, {pixel[0] / width * width, pixel[1] / width * width});
    const Box &box = tile->box;
    return tile->values[(pixel[1] - box.first[1]) * box.size[0] + pixel[0] - box.first[0]];
  }

  void clear() const {
    last = {};
    const std::lock_guard lock(shared->mutex);
    shared->tiles.clear();
  }

private:
  struct Tile {
    std::size_t slice;
    Box box;
    std::vector<double> values;
  };

  struct Shared {
    std::mutex mutex;
    std::map<std::pair<std::size_t, Index>, std::shared_ptr<const Tile>> tiles;
  };

  std::shared_ptr<const Tile> tile_at(std::size_t slice, const Index &first) const {
    const std::lock_guard lock(shared->mutex);
    auto &tiles = shared->tiles;
    if (const auto known = tiles.find({slice, first}); known != tiles.end())
      return known->second;
    const bool is_full = tiles.size() >= max_tiles;
    for (auto tile = tiles.begin(); tile != tiles.end();)
      tile = is_full || tile->first.first + 1 < slice || tile->first.first > slice + 1
                 ? tiles.erase(tile)
                 : std::next(tile);
    const Box box = Box{first, {width, width}}.overlap({{0, 0}, variable->centres.cells});
    const auto tile = std::make_shared<const Tile>(Tile{slice, box, variable->read(slice, box)});
    return tiles[{slice, first}] = tile;
  }

  static constexpr int width = 128;
  static constexpr std::size_t max_tiles = 256;

  std::shared_ptr<const NetcdfVariable> variable;
  std::shared_ptr<Shared> shared = std::make_shared<Shared>();
  mutable std::array<std::shared_ptr<const Tile>, 2> last;
};

} // namespace tarn
