#include "operator/blocks.h"

#include "base/precision.h"

#include <cmath>

namespace tarn {

/// The greatest step between two neighbours, and the greatest part of one that their slopes do not
/// explain, in m.
struct Steps {
  double greatest = 0, unexplained = 0;
};

/// Widens `steps` by those from a block's points to all their neighbours, ghosts included.
template <typename Number>
void measure_steps(const BlockView<Number> &block, const KernelSettings &scheme, Steps &steps) {
  const BlockShape &shape = block.shape;
  const StateFields fields = {scheme.dim, true};
  const TerrainFields ground = terrain_fields<Number>(scheme.dim);
  const int n_terrain = ground.count();
  struct Point {
    const Number *values, *ground;
    int pitch;

    Number value(int field) const { return values[field * pitch]; }
    Number terrain(int field) const { return ground[field * pitch]; }
  };
  const auto point = [&](int i, int j) {
    const bool own = shape.contains(i, j);
    const Location at = own ? shape.location(i, j) : shape.halo_location(i, j);
    return Point{(own ? block.state : block.state_halo) + at.offset(fields.count(), 0),
                 (own ? block.terrain : block.terrain_halo) + at.offset(n_terrain, 0),
                 at.row_length};
  };

  for (int j = 0; j < shape.ny; ++j)
    for (int i = 0; i < shape.nx; ++i) {
      const Point a = point(i, j);
      const auto depth =
          static_cast<double>(a.terrain(TerrainFields::level_depth) + a.value(StateFields::rise));
      const double slowness = 1 / std::sqrt(scheme.gravity * std::max(depth, scheme.dry_depth));
      for (int side = 0; side < 2 * scheme.dim; ++side) {
        const int axis = side_axis(side), outward = side_outward(side);
        const Point b = point(i + outward * (1 - axis), j + outward * axis);
        if (a.terrain(TerrainFields::solid) + b.terrain(TerrainFields::solid) != 0)
          continue;
        for (int c = 0; c < fields.components(); ++c) {
          Number level_step = b.terrain(TerrainFields::level) - a.terrain(TerrainFields::level);
          if (ground.splits_level)
            level_step += b.terrain(ground.level_remainder()) - a.terrain(ground.level_remainder());
          const Number step = b.value(c) - a.value(c) + (c == 0 ? level_step : Number(0));
          const Number unexplained =
              step - Number(outward) *
                         (a.value(fields.slope(axis, c)) + b.value(fields.slope(axis, c))) / 2;
          const double to_metres = c == 0 ? 1 : slowness;
          steps.greatest =
              std::max(steps.greatest, to_metres * std::abs(static_cast<double>(step)));
          steps.unexplained =
              std::max(steps.unexplained, to_metres * std::abs(static_cast<double>(unexplained)));
        }
      }
    }
}

template <typename Number>
bool has_jump(const Solution<Number> &solution, Blocks<Number> &blocks) {
  if (!solution.unknowns.slopes)
    return false;
  std::vector<Steps> of_blocks(blocks.all.size());
  blocks.for_each({0}, solution.state.data(),
                  [&](BlockWork<Number> &block, const BlockView<Number> &view, Kernel<Number> &) {
                    measure_steps(view, solution.problem.scheme, of_blocks[block.number]);
                  });
  std::array<double, 2> all = {0, 0};
  for (const Steps &steps : of_blocks)
    all = {std::max(all[0], steps.greatest), std::max(all[1], steps.unexplained)};
  solution.grid.communicator().max_in_place(all.data(), all.size());
  return all[1] > std::max(0.75 * all[0], 1e-4 * solution.problem.scheme.dry_depth);
}

#define TARN_INSTANTIATE(unused, Number)                                                           \
  template bool has_jump(const Solution<Number> &, Blocks<Number> &);
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE, )
#undef TARN_INSTANTIATE

} // namespace tarn
