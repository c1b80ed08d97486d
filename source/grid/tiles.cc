#include "grid/tiles.h"

#include "kernel/layout.h"

namespace tarn {
namespace {

struct Tile {
  Box box;
  double cost;
  int *owner;
};

void bisect(Tile *begin, Tile *end, int first_rank, int n_ranks) {
  if (n_ranks == 1 || begin == end) {
    std::for_each(begin, end, [=](Tile &tile) { *tile.owner = first_rank; });
    return;
  }
  Index lower = begin->box.first, upper = lower;
  double total = 0;
  for (const Tile *tile = begin; tile != end; ++tile) {
    total += tile->cost;
    for (int a = 0; a < 2; ++a) {
      lower[a] = std::min(lower[a], tile->box.first[a]);
      upper[a] = std::max(upper[a], tile->box.end(a));
    }
  }
  // Rows are cheaper to exchange than columns, so cuts along them are preferred.
  const int axis = upper[0] - lower[0] > 2 * (upper[1] - lower[1]) ? 0 : 1;
  std::sort(begin, end, [axis](const Tile &a, const Tile &b) {
    return std::pair(a.box.first[axis], a.box.first[1 - axis]) <
           std::pair(b.box.first[axis], b.box.first[1 - axis]);
  });
  const int half = n_ranks / 2;
  Tile *middle = begin;
  for (double left = total * half / n_ranks; middle != end && left >= 0.5 * middle->cost; ++middle)
    left -= middle->cost;
  bisect(begin, middle, first_rank, half);
  bisect(middle, end, first_rank + half, n_ranks - half);
}

} // namespace

Tiles::Tiles(const Lattice &lattice, int n_ranks)
    : size{std::min(max_block_width, lattice.cells[0]), 1}, cells(lattice.cells), n_ranks(n_ranks) {
  const auto share = [](int total, int parts) { return (total + parts - 1) / parts; };
  const int rows_wanted = share(64 * n_ranks, share(cells[0], size[0]));
  size[1] = std::clamp(cells[1] / rows_wanted, 1, 64);
  if (cells[1] < n_ranks)
    size[0] = std::min(size[0], share(cells[0], n_ranks));
  along = {share(cells[0], size[0]), share(cells[1], size[1])};
}

Box Tiles::box(std::size_t tile) const {
  const Index first = {static_cast<int>(tile % along[0]) * size[0],
                       static_cast<int>(tile / along[0]) * size[1]};
  return {first, {std::min(size[0], cells[0] - first[0]), std::min(size[1], cells[1] - first[1])}};
}

std::vector<int> Tiles::owners(const std::vector<double> &costs) const {
  std::vector<int> ranks(count());
  std::vector<Tile> tiles(count());
  for (std::size_t n = 0; n < count(); ++n)
    tiles[n] = {box(n), costs[n], &ranks[n]};
  bisect(tiles.data(), tiles.data() + tiles.size(), 0, n_ranks);
  return ranks;
}

std::vector<int> Tiles::owners_by_area() const {
  std::vector<double> areas(count());
  for (std::size_t n = 0; n < count(); ++n)
    areas[n] = static_cast<double>(box(n).points());
  return owners(areas);
}

} // namespace tarn
