#include "operator/terrain.h"

#include "base/precision.h"
#include "base/threads.h"
#include "operator/initial_point.h"

#include <fmt/core.h>

namespace tarn {
namespace {

template <typename Number>
void store_point(const InitialPoint &point, const KernelSettings &scheme, const Location &at,
                 Number *terrain, Number *state) {
  const TerrainFields ground = terrain_fields<Number>(scheme.dim);
  const StateFields state_fields = scheme.state_fields();
  const auto set_terrain = [&](int field, double value) {
    terrain[at.offset(ground.count(), field)] = static_cast<Number>(value);
  };
  const auto set_state = [&](int field, double value) {
    state[at.offset(state_fields.count(), field)] = static_cast<Number>(value);
  };

  // The classic methods measure the surface from zero, the default from where it starts.
  if (scheme.method->is_classic) {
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

/// Takes a point in its block's indices. A boundary is shown three points from its face inwards.
bool is_near_mesh_edge(const Grid &grid, const Block &block, const Index &point) {
  const Index &size = block.box.size;
  if (Box{{3, 3}, {size[0] - 6, size[1] - 6}}.contains(point))
    return false;
  for (int side = 0; side < 2 * grid.lattice().dim; ++side)
    for (int steps = 1; steps <= 3; ++steps) {
      Index other = point;
      other[side_axis(side)] += steps * side_outward(side);
      const Index global = block.to_global(other[0], other[1]);
      if (!block.box.contains(global) &&
          (!grid.lattice().box().contains(global) || !grid.is_in_domain(global)))
        return true;
    }
  return false;
}

/// A method without slopes needs the bed's only for the boundaries. Those of a sampled bed may lie
/// anywhere, at its outline.
InitialSampler::Slopes slopes_needed(const Problem &problem, const Grid &grid, const Block &block,
                                     const Index &point) {
  if (problem.scheme.method->has_slopes())
    return InitialSampler::Slopes::all;
  return problem.bed.is_sampled() || is_near_mesh_edge(grid, block, point)
             ? InitialSampler::Slopes::of_bed
             : InitialSampler::Slopes::none;
}

} // namespace

template <typename Number>
Terrain<Number>::Terrain(const Problem &problem, const Grid &grid, const HaloPlan &plan,
                         FieldSet &registry, Number *state, const Terrain *old)
    : fields(terrain_fields<Number>(problem.lattice.dim)),
      array(registry.add<PointArray<Number>>("terrain", fields.count(), Saving::always)),
      halo(array.halo.emplace(plan, fields.count())),
      initial_bed(registry.add<PointArray<double>>("initial bed", 1, Saving::never).values),
      moved_bed(registry.add<PointArray<double>>("bed", 1, Saving::if_used)),
      has_moved(plan.blocks.size()) {
  const auto fill = [&](const Block &block, const InitialSampler &sample) {
    for (int j = 0; j < block.box.size[1]; ++j)
      for (int i = 0; i < block.box.size[0]; ++i) {
        const Index index = block.to_global(i, j);
        const Location at = block.location(index);
        if (registry.is_kept(at.offset(1, 0)))
          continue;
        if (const auto point = sample(problem.lattice.centre(index),
                                      slopes_needed(problem, grid, block, {i, j}))) {
          store_point(*point, problem.scheme, at, array.values.data(), state);
          initial_bed[at.offset(1, 0)] = point->bed.elevation;
        } else {
          *row(at, TerrainFields::solid) = 1;
        }
      }
  };
  grid.communicator().together([&] {
    const std::vector<Block> &blocks = grid.own_blocks();
    const auto samplers = InitialSampler::for_threads(problem, threads_for(blocks.size()));
    share_out(blocks.size(), static_cast<int>(samplers.size()),
              [&](std::size_t b, int worker) { fill(blocks[b], samplers[worker]); });
  });
  if (old != nullptr) {
    const KeptPoints &kept = registry.predecessor->kept;
    kept.copy((old->moved_bed.is_used ? old->unmoved : old->array.values).data(),
              array.values.data(), fields.count());
    kept.copy(old->initial_bed.data(), initial_bed.data(), 1);
  }
  registry.exchange_halos();
}

template <typename Number>
std::vector<double> Terrain<Number>::initial_bed_with(double at_solids, const Grid &grid) const {
  std::vector<double> result = initial_bed;
  grid.for_each_own_point([&](const Index & /*point*/, const Location &at) {
    if (is_solid(at))
      result[at.offset(1, 0)] = at_solids;
  });
  return result;
}

template <typename Number>
void Terrain<Number>::require_same_bed(Archive &archive, const Grid &grid) const {
  std::vector<double> saved = initial_bed_with(NAN, grid);
  archive.points("bed at the start", saved.data(), 1);
  grid.communicator().together([&] {
    grid.for_each_own_point([&](const Index &point, const Location &at) {
      // Another machine's sine may round differently.
      const std::size_t p = at.offset(1, 0);
      const double now = is_solid(at) ? NAN : initial_bed[p], then = saved[p];
      if (std::isnan(now) != std::isnan(then) ||
          std::abs(now - then) > 1e-11 * std::max(1.0, std::abs(then)))
        throw InputError("Physics/Bed",
                         fmt::format("the bed is {} at {}, and the checkpoint has {}. Change it "
                                     "back, or run without --resume.",
                                     now, grid.lattice().describe(grid.lattice().centre(point)),
                                     then));
    });
  });
}

TARN_INSTANTIATE_CLASS(Terrain)

} // namespace tarn
