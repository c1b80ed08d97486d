#include "operator/terrain.h"

#include "base/precision.h"
#include "operator/initial_point.h"

namespace tarn {
namespace {

template <typename Number>
void store_point(const InitialPoint &point, const KernelSettings &scheme, const Location &at,
                 Number *terrain, Number *state) {
  const TerrainFields ground = terrain_fields<Number>(scheme.dim);
  const StateFields state_fields = {scheme.dim, has_slopes(scheme.method)};
  const auto set_terrain = [&](int field, double value) {
    terrain[at.offset(ground.count(), field)] = static_cast<Number>(value);
  };
  const auto set_state = [&](int field, double value) {
    state[at.offset(state_fields.count(), field)] = static_cast<Number>(value);
  };

  // The classic methods measure the surface from zero, the default from where it starts.
  if (is_classic(scheme.method)) {
    set_terrain(TerrainFields::level_depth, -point.bed.elevation);
    set_state(StateFields::rise, point.value[0]);
  } else {
    set_terrain(TerrainFields::level, point.value[0]);
    if (ground.splits_level)
      set_terrain(ground.level_remainder(), point.value[0] - static_cast<float>(point.value[0]));
    set_terrain(TerrainFields::level_depth, point.depth);
  }
  for (int a = 0; a < scheme.dim; ++a) {
    set_terrain(TerrainFields::bed_slope(a), point.bed.slope[a]);
    set_state(StateFields::discharge(a), point.value[1 + a]);
    for (int c = 0; state_fields.slopes && c <= scheme.dim; ++c)
      set_state(state_fields.slope(a, c), point.slope[a][c]);
  }
}

} // namespace

template <typename Number>
Terrain<Number>::Terrain(const Problem &problem, const Grid &grid, const HaloPlan &plan,
                         Number *state)
    : fields(terrain_fields<Number>(problem.lattice.dim)), halo(plan, fields.count()) {
  grid.communicator().together([&] {
    values.resize(grid.own_points() * fields.count());
    bed.resize(grid.own_points());
    friction_fields = !problem.friction                        ? 0
                      : problem.friction.depends_on_position() ? 1 + fields.dim
                                                               : 1;
    friction.resize(grid.own_points() * friction_fields);
    for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
      const Block &block = grid.own_blocks()[b];
      const BlockShape &shape = plan.blocks[b].shape;
      for (int j = 0; j < shape.ny; ++j)
        for (int i = 0; i < shape.nx; ++i) {
          const Location at = shape.location(i, j).after(block.first_point);
          const auto point =
              sample_initial_point(problem, problem.lattice.centre(block.to_global(i, j)));
          if (!point) {
            values[at.offset(fields.count(), TerrainFields::solid)] = 1;
            continue;
          }
          store_point(*point, problem.scheme, at, values.data(), state);
          bed[at.offset(1, 0)] = point->bed.elevation;
          for (int f = 0; f < friction_fields; ++f)
            friction[at.offset(friction_fields, f)] = static_cast<Number>(point->friction[f]);
        }
    }
  });
  halo.start_exchange(values.data());
  halo.finish_exchange();
}

template <typename Number>
std::vector<double> Terrain<Number>::bed_with(double at_solids, const Grid &grid) const {
  std::vector<double> result = bed;
  for (const Block &block : grid.own_blocks())
    for (int j = 0; j < block.box.size[1]; ++j)
      for (int i = 0; i < block.box.size[0]; ++i)
        if (const Location at = block.location(block.to_global(i, j));
            values[at.offset(fields.count(), TerrainFields::solid)] != 0)
          result[at.offset(1, 0)] = at_solids;
  return result;
}

#define TARN_INSTANTIATE(Number) template struct Terrain<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
