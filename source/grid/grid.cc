#include "grid/grid.h"

#include "base/threads.h"

namespace tarn {
namespace {

// Each block recomputes a row of faces and gathers four rows of halo, so tall blocks waste little.
constexpr int max_block_height = 128;
constexpr int bin_width = 128;

Index bin_of(const Index &point) {
  return {point[0] / bin_width, point[1] / bin_width};
}

template <typename Item>
std::map<Index, std::vector<int>> sort_into_bins(const std::vector<Item> &items) {
  std::map<Index, std::vector<int>> bins;
  for (std::size_t n = 0; n < items.size(); ++n) {
    const Box &box = items[n].box;
    const Index first = bin_of(box.first), last = bin_of({box.end(0) - 1, box.end(1) - 1});
    for (int j = first[1]; j <= last[1]; ++j)
      for (int i = first[0]; i <= last[0]; ++i)
        bins[{i, j}].push_back(static_cast<int>(n));
  }
  return bins;
}

/// Joins the boxes that follow one another along `axis` and agree across it.
std::vector<Box> join(std::vector<Box> boxes, int axis) {
  const auto lane = [axis](const Box &b) { return std::pair(b.first[1 - axis], b.size[1 - axis]); };
  std::sort(boxes.begin(), boxes.end(), [&](const Box &a, const Box &b) {
    return std::pair(lane(a), a.first[axis]) < std::pair(lane(b), b.first[axis]);
  });
  std::vector<Box> joined;
  for (const Box &box : boxes)
    if (!joined.empty() && lane(joined.back()) == lane(box) &&
        joined.back().end(axis) == box.first[axis])
      joined.back().size[axis] += box.size[axis];
    else
      joined.push_back(box);
  return joined;
}

/// It cuts only at multiples of `unit` points.
std::vector<Block> cut_into_blocks(const std::vector<Box> &boxes, int owner, int unit) {
  // Threads end together only if each has several blocks.
  std::size_t points = 0;
  for (const Box &box : boxes)
    points += box.points();
  const std::size_t for_threads = points / max_block_width / 4 / thread_count();
  const int tallest =
      thread_count() == 1
          ? max_block_height
          : static_cast<int>(std::clamp<std::size_t>(for_threads, 16, max_block_height));

  std::vector<Block> blocks;
  std::size_t first_point = 0;
  for (const Box &box : boxes) {
    const int rows = (box.size[1] + tallest - 1) / tallest;
    const int height = ((box.size[1] + rows - 1) / rows + unit - 1) / unit * unit;
    const int width = max_block_width / unit * unit;
    for (int y = box.first[1]; y < box.end(1); y += height)
      for (int x = box.first[0]; x < box.end(0); x += width) {
        const Index size = {std::min(width, box.end(0) - x), std::min(height, box.end(1) - y)};
        blocks.push_back({{{x, y}, size}, owner, first_point});
        first_point += blocks.back().box.points();
      }
  }
  return blocks;
}

std::vector<BoundaryStrip> join(const std::vector<BoundaryStrip> &strips) {
  std::map<std::pair<int, unsigned int>, std::vector<Box>> groups;
  for (const BoundaryStrip &strip : strips)
    groups[{strip.side, strip.id}].push_back(strip.box);
  std::vector<BoundaryStrip> joined;
  for (const auto &[kind, boxes] : groups)
    for (const Box &box : join(boxes, 1 - side_axis(kind.first)))
      joined.push_back({box, kind.first, kind.second});
  return joined;
}

} // namespace

Grid::Grid(MPI_Comm communicator, const Lattice &lattice, std::vector<Box> own_cells,
           const std::vector<BoundaryStrip> &own_boundary)
    : comm(std::make_shared<Communicator>(communicator)), points(lattice) {
  share_blocks(std::move(own_cells));
  share_boundary(own_boundary);
}

Grid::Grid(const Grid &base, int level, std::vector<MeshPatch> patches)
    : comm(base.comm), coarsest(&base), halvings(level), given_patches(std::move(patches)),
      points(base.points.refined(level)) {
  std::vector<Box> own_cells;
  for (const MeshPatch &patch : given_patches)
    if (patch.owner == comm->rank())
      own_cells.push_back(patch.box);
  share_blocks(std::move(own_cells));

  std::vector<BoundaryStrip> own_boundary;
  for (BoundaryStrip strip : base.strips) {
    for (int n = 0; n < level; ++n)
      strip.box = points.children_of(strip.box);
    const int axis = side_axis(strip.side);
    if (side_outward(strip.side) > 0)
      strip.box.first[axis] = strip.box.end(axis) - 1;
    strip.box.size[axis] = 1;
    for (const Block &block : mine)
      if (const Box part = block.box.overlap(strip.box); !part.empty())
        own_boundary.push_back({part, strip.side, strip.id});
  }
  share_boundary(own_boundary);
}

void Grid::share_blocks(std::vector<Box> own_cells) {
  // The children of one coarser cell stay in one block.
  mine =
      cut_into_blocks(join(join(std::move(own_cells), 0), 1), comm->rank(), halvings > 0 ? 2 : 1);
  blocks = comm->gather(mine, true);
  block_bins = sort_into_bins(blocks);
  for (const Block &block : blocks) {
    n_points += block.box.points();
    n_own_points += block.owner == comm->rank() ? block.box.points() : 0;
    first_own_block += block.owner < comm->rank() ? 1 : 0;
  }
}

void Grid::share_boundary(const std::vector<BoundaryStrip> &own_boundary) {
  strips = comm->gather(join(own_boundary), true);
  strip_bins = sort_into_bins(strips);
}

std::vector<Box> Grid::joined_patches() const {
  std::vector<Box> boxes;
  for (const MeshPatch &patch : given_patches)
    boxes.push_back(patch.box);
  return join(join(std::move(boxes), 0), 1);
}

std::vector<const Block *> Grid::find_all(const Box &box) const {
  std::vector<const Block *> found;
  const Index first = bin_of(box.first), last = bin_of({box.end(0) - 1, box.end(1) - 1});
  for (int j = first[1]; j <= last[1]; ++j)
    for (int i = first[0]; i <= last[0]; ++i)
      if (const auto bin = block_bins.find({i, j}); bin != block_bins.end())
        for (const int n : bin->second)
          if (!blocks[n].box.overlap(box).empty())
            found.push_back(&blocks[n]);
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

bool Grid::reaches(const Bounds &bounds) const {
  const Box under = points.cells_under(bounds);
  return std::any_of(blocks.begin(), blocks.end(),
                     [&](const Block &block) { return !block.box.overlap(under).empty(); });
}

const Block *Grid::find(const Index &point) const {
  const auto bin = block_bins.find(bin_of(point));
  if (bin != block_bins.end())
    for (const int n : bin->second)
      if (blocks[n].box.contains(point))
        return &blocks[n];
  return nullptr;
}

int Grid::find_own(const Index &point) const {
  const Block *block = find(point);
  return block == nullptr ? -1 : own_number(*block);
}

unsigned int Grid::boundary_id(const Index &point, int side) const {
  for (const int n : strip_bins.at(bin_of(point)))
    if (strips[n].side == side && strips[n].box.contains(point))
      return strips[n].id;
  throw std::logic_error("the triangulation has a gap that is no boundary");
}

} // namespace tarn
