#include "operator/bed_motion.h"

#include "base/precision.h"

#include <fmt/core.h>

#include <cmath>

namespace tarn {
namespace {

/// The slope at the middle one of five values, of which any other may be missing.
double slope_at_middle(const std::array<double, 5> &f) {
  const double near = f[3] - f[1], far = f[4] - f[0];
  if (!std::isnan(near))
    return std::isnan(far) ? near / 2 : (8 * near - far) / 12;
  return !std::isnan(f[3]) ? f[3] - f[2] : !std::isnan(f[1]) ? f[2] - f[1] : 0;
}

} // namespace

template <typename Number>
BedMotion<Number>::BedMotion(const Problem &problem, const Grid &grid, const HaloPlan &plan,
                             Terrain<Number> &terrain)
    : problem(problem), grid(grid), plan(plan), terrain(terrain), resting(terrain.bed),
      target(resting.size()), change(resting.size()), change_halo(plan, 1, NAN),
      layout(grid, problem.sides.periodic) {
  if (problem.bed_moves())
    moving.emplace(problem.bed, layout, NAN);
}

template <typename Number>
void BedMotion<Number>::aim(double time, const std::vector<double> &displacement) {
  for (std::size_t b = 0; b < plan.blocks.size(); ++b) {
    const Block &block = grid.own_blocks()[b];
    const BlockShape shape = {block.box.size[0], block.box.size[1]};
    for (int j = 0; j < shape.ny; ++j)
      for (int i = 0; i < shape.nx; ++i) {
        const Location at = shape.location(i, j).after(block.first_point);
        const std::size_t p = at.offset(1, 0);
        if (terrain.values[at.offset(terrain.fields.count(), TerrainFields::solid)] != 0) {
          change[p] = NAN;
          continue;
        }
        target[p] = (moving ? *moving->row(layout.offset(b, i, j)) : resting[p]) +
                    (displacement.empty() ? 0 : displacement[p]);
        change[p] = target[p] - terrain.bed[p];
        if (!std::isfinite(change[p]))
          throw RunError(fmt::format(
              "the bed is no longer finite at t = {:.8g} s, {}. Mend Physics/Bed.", time,
              problem.lattice.describe(problem.lattice.centre(block.to_global(i, j)))));
      }
  }
}

template <typename Number>
bool BedMotion<Number>::move(double time, const std::vector<double> &displacement, Number *state) {
  if (is_aimed && displacement.empty() && moving && moving->holds_at(time))
    return false;
  is_aimed = false;
  grid.communicator().together([&] {
    try {
      if (moving)
        moving->update(time);
    } catch (const InputError &error) {
      throw RunError(error.what());
    }
    aim(time, displacement);
  });
  is_aimed = displacement.empty();
  change_halo.start_exchange(change.data());
  change_halo.finish_exchange();
  for (const HaloPlan::OwnBlock &block : plan.blocks)
    lift(block, state);
  terrain.bed.swap(target);
  return true;
}

template <typename Number>
void BedMotion<Number>::lift(const HaloPlan::OwnBlock &block, Number *state) {
  const StateFields fields = {problem.scheme.dim, has_slopes(problem.scheme.method)};
  const BlockAccess<double, double> uplift(block, 1, change.data(), change_halo);
  const int nx = block.shape.nx;
  for (int j = 0; j < block.shape.ny; ++j) {
    const Location at = block.shape.location(0, j).after(block.first_point);
    Number *values = state + at.offset(fields.count(), 0);
    Number *ground = &terrain.values[at.offset(terrain.fields.count(), 0)];
    for (int i = 0; i < nx; ++i) {
      const double here = change[at.row_start + i];
      if (std::isnan(here))
        continue;
      if (is_classic(problem.scheme.method)) {
        values[StateFields::rise * nx + i] += static_cast<Number>(here);
        ground[TerrainFields::level_depth * nx + i] -= static_cast<Number>(here);
      } else if (terrain.fields.splits_level) {
        const double level =
            here + terrain.fields.level_of([&](int field) { return ground[field * nx + i]; });
        ground[TerrainFields::level * nx + i] = static_cast<Number>(level);
        ground[terrain.fields.level_remainder() * nx + i] =
            static_cast<Number>(level - static_cast<float>(level));
      } else {
        ground[TerrainFields::level * nx + i] += static_cast<Number>(here);
      }
      for (int a = 0; fields.slopes && a < fields.dim; ++a) {
        const auto at_step = [&](int n) { return uplift({i + n * (1 - a), j + n * a}, 0); };
        const auto slope = static_cast<Number>(
            slope_at_middle({at_step(-2), at_step(-1), here, at_step(1), at_step(2)}));
        ground[TerrainFields::bed_slope(a) * nx + i] += slope;
        values[fields.slope(a, 0) * nx + i] += slope;
      }
    }
  }
}

#define TARN_INSTANTIATE(Number) template class BedMotion<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
