#pragma once

#include "base/threads.h"
#include "grid/forest.h"
#include "refinement/level.h"

namespace tarn {

/// The cells of one tile whose surface their level does not resolve.
struct Unresolved {
  Index tile;
  Index lower, upper;     // their first and last point along each axis
  unsigned int heads = 0; // a bit for each side towards which their waves travel

  void join(const Unresolved &other) {
    for (int a = 0; a < 2; ++a) {
      lower[a] = std::min(lower[a], other.lower[a]);
      upper[a] = std::max(upper[a], other.upper[a]);
    }
    heads |= other.heads;
  }
};

/// Finds the cells of a level that Refinement/Tolerance asks to refine, or to keep refined.
template <typename Number>
class UnresolvedSearch {
public:
  /// `hidden_rise` is that of the Restriction onto the level, or null. Collective.
  UnresolvedSearch(const Level<Number> &level, const std::vector<float> *hidden_rise,
                   const TileLattice &tiles, double tolerance)
      : level(level), hidden_rise(hidden_rise), tiles(tiles), tolerance(tolerance),
        halo(level.solution.plan, level.solution.unknowns.count(), NAN) {
    halo.exchange(level.solution.state.data());
  }

  /// Returns those of all ranks, by tile. Collective.
  std::map<Index, Unresolved> find() {
    std::vector<std::vector<Unresolved>> of_blocks(level.grid().own_blocks().size());
    share_out(of_blocks.size(), threads_for(level.grid().own_points() / 8192),
              [&](std::size_t block, int /*worker*/) { of_blocks[block] = search(block); });
    std::vector<Unresolved> own;
    for (const std::vector<Unresolved> &found : of_blocks)
      own.insert(own.end(), found.begin(), found.end());
    std::map<Index, Unresolved> all;
    for (const Unresolved &part : level.grid().communicator().gather(own, true))
      all.try_emplace(part.tile, part).first->second.join(part);
    return all;
  }

private:
  /// A row of a block, and a point more at each end. A point that is solid or absent has NaN.
  struct Row {
    std::array<double, max_block_width + 2> surface, depth;
  };

  /// Water that a sweep has left at rest is level.
  bool is_at_rest(const BlockWork<Number> &block) {
    const Number *around = halo.of(block.layout);
    return block.activity.active_points() == 0 &&
           std::all_of(block.activity.nonzero.begin(), block.activity.nonzero.end(),
                       [](const Span &span) { return span.empty(); }) &&
           std::none_of(around,
                        around + block.layout.shape.halo_points() * level.solution.unknowns.count(),
                        [](Number value) { return std::abs(value) > 0; });
  }

  void read(std::size_t number, int j, Row &row) {
    const HaloPlan::OwnBlock &block = level.solution.plan.blocks[number];
    const Terrain<Number> &terrain = level.solution.terrain;
    const StateFields unknowns = level.solution.unknowns;
    const auto read_part = [&](int first, int count) {
      const bool is_own = block.shape.contains(first, j);
      const Location at = is_own ? Location() : block.shape.halo_location(first, j);
      const Cell<Number> cell =
          is_own ? level.cell(number, {first, j})
                 : Cell<Number>{halo.of(block) + at.offset(unknowns.count(), 0),
                                terrain.halo.of(block) + at.offset(terrain.fields.count(), 0),
                                at.row_length, unknowns};
      for (int i = 0; i < count; ++i) {
        row.surface[1 + first + i] = cell.is_solid(i) ? NAN : cell.level(i) + cell.rise(i);
        row.depth[1 + first + i] = cell.depth(i);
      }
    };
    read_part(0, block.shape.nx);
    if (block.shape.contains(0, j)) {
      read_part(-1, 1);
      read_part(block.shape.nx, 1);
    }
  }

  /// Returns how far the surface departs from the mean of its two neighbours', and beside higher
  /// dry land from its start. Neither can be more than the depth.
  double departure(const std::array<double, 3> &surface, const std::array<double, 3> &depth,
                   double rise) const {
    const double dry = level.dry_depth();
    const bool is_shore = (depth[0] <= dry && surface[0] >= surface[1]) ||
                          (depth[2] <= dry && surface[2] >= surface[1]);
    const double size =
        std::abs(is_shore ? rise : 0.5 * ((surface[0] - surface[1]) + (surface[2] - surface[1])));
    return std::min(size, std::max({depth[0], depth[1], depth[2]}));
  }

  std::vector<Unresolved> search(std::size_t number) {
    const BlockWork<Number> &work = level.equations.blocks.all[number];
    const Block &block = level.grid().own_blocks()[number];
    const int nx = block.box.size[0], dim = level.solution.unknowns.dim;
    std::vector<Unresolved> found;
    if (is_at_rest(work))
      return found;
    std::array<Row, 3> ring;
    for (int j = 1 - dim; j < dim - 1; ++j)
      read(number, j, ring[(j + 3) % 3]);
    for (int j = 0; j < block.box.size[1]; ++j) {
      read(number, j + dim - 1, ring[(j + dim - 1) % 3]);
      const Row &row = ring[j % 3], &south = dim == 2 ? ring[(j + 2) % 3] : row,
                &north = dim == 2 ? ring[(j + 1) % 3] : row;
      Location at = level.solution.locate(work.number, {0, j});
      const Cell<Number> cells = level.cell(at);
      for (int i = 1; i <= nx; ++i, ++at.column) {
        // A cell stays refined down to half the tolerance, so that the mesh does not flicker.
        const bool is_covered = level.is_covered(at);
        const double bound = is_covered ? 0.5 * tolerance : tolerance, rise = cells.rise(i - 1);
        const bool is_unresolved =
            row.depth[i] > level.dry_depth()
                ? departure({row.surface[i - 1], row.surface[i], row.surface[i + 1]},
                            {row.depth[i - 1], row.depth[i], row.depth[i + 1]}, rise) > bound ||
                      departure({south.surface[i], row.surface[i], north.surface[i]},
                                {south.depth[i], row.depth[i], north.depth[i]}, rise) > bound
                : is_covered && (*hidden_rise)[at.offset(1, 0)] > bound;
        if (is_unresolved)
          note(block.to_global(i - 1, j), cells.beside(i - 1), found);
      }
    }
    return found;
  }

  void note(const Index &point, const Cell<Number> &cell, std::vector<Unresolved> &found) const {
    Unresolved one = {{}, point, point};
    // A crest travels with its water, and a trough against it.
    const std::array<double, 2> flow = {cell[1], cell.unknowns.dim == 2 ? cell[2] : 0};
    for (int a = 0; a < 2; ++a)
      if (std::abs(flow[a]) > 0.4 * std::abs(flow[1 - a]))
        one.heads |= 1U << (2 * a + ((flow[a] > 0) == (cell.rise() >= 0) ? 1 : 0));
    const int number = level.grid().level();
    one.tile = {tiles.tile_at(number, 0, point[0]), tiles.tile_at(number, 1, point[1])};
    // A block has a few tiles in a row.
    for (auto known = found.rbegin(); known != found.rend() && known->tile[1] == one.tile[1];
         ++known)
      if (known->tile == one.tile)
        return known->join(one);
    found.push_back(one);
  }

  const Level<Number> &level;
  const std::vector<float> *hidden_rise;
  const TileLattice &tiles;
  double tolerance;
  Halo<Number> halo;
};

} // namespace tarn
