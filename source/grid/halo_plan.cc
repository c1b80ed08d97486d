#include "grid/halo_plan.h"

namespace tarn {
namespace {

using Run = HaloPlan::Run;

bool continues(const Location &start, int length, const Location &next) {
  return next.row_start == start.row_start && next.column == start.column + length;
}

/// Notes that `point` is wanted at `to`, in the halo of `own`.
void want(const Grid &grid, const Index &point, const Location &to, HaloPlan::OwnBlock &own,
          std::vector<std::vector<Run>> &wanted) {
  const Block &source = *grid.find(point);
  const bool is_own = source.owner == grid.communicator().rank();
  own.waits = own.waits || !is_own;
  std::vector<Run> &runs = is_own ? own.copies : wanted[source.owner];
  const Location from = source.location(point);
  if (!runs.empty() && continues(runs.back().from, runs.back().length, from) &&
      continues(runs.back().to, runs.back().length, to))
    ++runs.back().length;
  else
    runs.push_back({from, to, 1, grid.find_own(point), source.to_local(point)[1]});
}

/// Walks outwards from each edge point of `block` until the halo or the triangulation ends.
std::vector<HaloPlan::Exit> find_exits(const Grid &grid, const Block &block, int width,
                                       const std::array<bool, 2> &periodic, int side,
                                       std::vector<int> &reach) {
  const int axis = side_axis(side), outward = side_outward(side);
  const auto global = [&](const Index &p) {
    return grid.lattice().wrap(block.to_global(p[0], p[1]), periodic);
  };
  std::vector<HaloPlan::Exit> exits;
  reach.assign(block.box.size[1 - axis], 0);
  for (int lane = 0; lane < block.box.size[1 - axis]; ++lane) {
    Index last;
    last[axis] = outward < 0 ? 0 : block.box.size[axis] - 1;
    last[1 - axis] = lane;
    for (; reach[lane] < width; ++reach[lane], last[axis] += outward) {
      Index next = last;
      next[axis] += outward;
      if (grid.find(global(next)) == nullptr) {
        if (!grid.is_in_domain(global(next)))
          exits.push_back({last, global(last), side, width - reach[lane]});
        break;
      }
    }
  }
  return exits;
}

/// Lists the lanes of a side that have neither a neighbour nor a boundary.
void find_coarse_strips(int side, const std::vector<int> &reach, HaloPlan::OwnBlock &own) {
  const int axis = side_axis(side), width = own.shape.halo_x;
  std::vector<int> known = reach;
  for (const HaloPlan::Exit &exit : own.exits)
    if (exit.side == side)
      known[exit.last[1 - axis]] = width;
  for (auto first = known.begin(); (first = std::find(first, known.end(), 0)) != known.end();) {
    const auto end = std::find_if(first, known.end(), [](int points) { return points > 0; });
    Box box;
    box.first[axis] = side_outward(side) < 0 ? -width : axis == 0 ? own.shape.nx : own.shape.ny;
    box.size[axis] = width;
    box.first[1 - axis] = static_cast<int>(first - known.begin());
    box.size[1 - axis] = static_cast<int>(end - first);
    own.coarse_strips.push_back({box, side});
    first = end;
  }
}

/// Returns the points that the grid has in one corner of a halo. If it lacks the innermost, that is
/// the ghost of a neighbour, or else a wall.
std::vector<Index> survey_corner(const Grid &grid, const Block &block, int width,
                                 const std::array<bool, 2> &periodic, int corner,
                                 HaloPlan::OwnBlock &own) {
  const auto global = [&](const Index &p) {
    return grid.lattice().wrap(block.to_global(p[0], p[1]), periodic);
  };
  const auto exists = [&](const Index &p) { return grid.find(global(p)) != nullptr; };
  const Index sides = {corner % 2, 2 + corner / 2};
  const Index outward = {side_outward(sides[0]), side_outward(sides[1])};
  const Index innermost = {outward[0] < 0 ? -1 : block.box.size[0],
                           outward[1] < 0 ? -1 : block.box.size[1]};
  if (!exists(innermost) && grid.is_in_domain(global(innermost))) {
    const Index first = {outward[0] < 0 ? -width : innermost[0],
                         outward[1] < 0 ? -width : innermost[1]};
    own.coarse_strips.push_back({{first, {width, width}}, HaloPlan::CoarseStrip::corner});
  } else if (!exists(innermost)) {
    own.bare_corners.push_back(innermost);
    const std::size_t n_exits = own.exits.size();
    for (int axis = 0; axis < 2; ++axis) {
      Index last = innermost;
      last[axis] -= outward[axis];
      if (exists(last))
        own.exits.push_back({last, global(last), sides[axis], 1});
    }
    if (own.exits.size() == n_exits)
      own.outer_corners.push_back(innermost);
  }
  std::vector<Index> points;
  for (int j = 0; j < width; ++j)
    for (int i = 0; i < width; ++i)
      if (const Index p = {innermost[0] + i * outward[0], innermost[1] + j * outward[1]}; exists(p))
        points.push_back(p);
  return points;
}

std::vector<HaloPlan::Message> as_messages(std::vector<std::vector<Run>> runs_by_rank) {
  std::vector<HaloPlan::Message> messages;
  for (std::size_t rank = 0; rank < runs_by_rank.size(); ++rank) {
    std::size_t points = 0;
    for (const Run &run : runs_by_rank[rank])
      points += run.length;
    if (points > 0)
      messages.push_back({static_cast<int>(rank), std::move(runs_by_rank[rank]), points});
  }
  return messages;
}

} // namespace

HaloPlan::HaloPlan(const Grid &grid, int width, bool has_corners,
                   const std::array<bool, 2> &periodic)
    : communicator(grid.communicator()) {
  const int dim = grid.lattice().dim;
  std::vector<std::vector<Run>> wanted(communicator.size());
  for (const Block &block : grid.own_blocks()) {
    OwnBlock &own = blocks.emplace_back();
    const int rows = dim == 2 ? width : 0;
    const BlockShape shape = {block.box.size[0], block.box.size[1], width, rows,
                              has_corners ? rows : 0};
    own.shape = shape;
    own.first_point = block.first_point;
    own.first_halo_point = halo_points;
    halo_points += shape.halo_points();

    std::array<std::vector<int>, 4> reach;
    for (int side = 0; side < 2 * dim; ++side) {
      for (const Exit &exit : find_exits(grid, block, width, periodic, side, reach[side]))
        own.exits.push_back(exit);
      find_coarse_strips(side, reach[side], own);
    }

    const auto fetch = [&](int i, int j) {
      const Index point = grid.lattice().wrap(block.to_global(i, j), periodic);
      want(grid, point, shape.halo_location(i, j).after(own.first_halo_point), own, wanted);
    };
    for (int layer = 0; layer < shape.halo_y; ++layer)
      for (const int side : {2, 3})
        for (int i = 0; i < shape.nx; ++i)
          if (layer < reach[side][i])
            fetch(i, side == 2 ? -1 - layer : shape.ny + layer);
    for (int j = 0; j < shape.ny; ++j) {
      for (int i = -reach[0][j]; i < 0; ++i)
        fetch(i, j);
      for (int i = 0; i < reach[1][j]; ++i)
        fetch(shape.nx + i, j);
    }
    for (int corner = 0; shape.corner_rows > 0 && corner < 4; ++corner)
      for (const Index &point : survey_corner(grid, block, width, periodic, corner, own))
        fetch(point[0], point[1]);
    own.copies.shrink_to_fit();
  }
  agree(std::move(wanted));
}

HaloPlan HaloPlan::for_padded_copies(const Grid &grid, int margin,
                                     const std::array<bool, 2> &periodic) {
  HaloPlan plan(grid.communicator());
  std::vector<std::vector<Run>> wanted(grid.communicator().size());
  const int margin_y = grid.lattice().dim == 2 ? margin : 0;
  plan.blocks.reserve(grid.own_blocks().size());
  for (const Block &block : grid.own_blocks()) {
    OwnBlock &own = plan.blocks.emplace_back();
    own.shape = {block.box.size[0] + 2 * margin, block.box.size[1] + 2 * margin_y};
    own.first_point = block.first_point;
    own.first_halo_point = plan.halo_points;
    plan.halo_points += own.shape.points();
    own.copies.reserve(3 * static_cast<std::size_t>(own.shape.ny));
    for (int j = 0; j < own.shape.ny; ++j)
      for (int i = 0; i < own.shape.nx; ++i) {
        const Index point =
            grid.lattice().wrap(block.to_global(i - margin, j - margin_y), periodic);
        if (grid.find(point) == nullptr)
          continue;
        want(grid, point, own.shape.location(i, j).after(own.first_halo_point), own, wanted);
        // The rest of one of the block's own rows needs no search.
        if (i == margin && block.box.contains(block.to_global(0, j - margin_y))) {
          own.copies.back().length += block.box.size[0] - 1;
          i += block.box.size[0] - 1;
        }
      }
  }
  plan.agree(std::move(wanted));
  return plan;
}

void HaloPlan::agree(std::vector<std::vector<Run>> wanted) {
  outgoing = as_messages(communicator.all_to_all(wanted));
  incoming = as_messages(std::move(wanted));
}

} // namespace tarn
