#pragma once

#include "operator/solution.h"

#include <cmath>
#include <fmt/core.h>

namespace tarn {

/// Returns the slope at the middle one of five values, of which any other may be missing.
inline double slope_at_middle(const std::array<double, 5> &f) {
  const double near = f[3] - f[1], far = f[4] - f[0];
  if (!std::isnan(near))
    return std::isnan(far) ? near / 2 : (8 * near - far) / 12;
  return !std::isnan(f[3]) ? f[3] - f[2] : !std::isnan(f[1]) ? f[2] - f[1] : 0;
}

/// Moves the bed at once, and the water with it: depth and discharge stay as they are.
template <typename Number>
class BedMotion {
public:
  explicit BedMotion(Solution<Number> &solution)
      : solution(solution), target(solution.grid.own_points()), change(target.size()),
        change_halo(solution.plan, 1, NAN) {}

  /// Does what ProcessGrid::move_bed says, and marks the blocks that feel it. Collective.
  void move(double time, const ProcessGrid &processes, std::vector<char> &is_shaken) {
    solution.grid.communicator().together([&] {
      try {
        if (processes.bed_in_time != nullptr)
          processes.bed_in_time->update(time);
      } catch (const InputError &error) {
        throw RunError(error.what());
      }
      find_target(time, processes);
    });
    solution.terrain.keep_unmoved(solution.grid);
    change_halo.exchange(change.data());
    const auto moves = [](const double *changes, std::size_t count) {
      return std::any_of(changes, changes + count, [](double one) { return std::abs(one) > 0; });
    };
    for (std::size_t b = 0; b < solution.plan.blocks.size(); ++b) {
      const HaloPlan::OwnBlock &block = solution.plan.blocks[b];
      if (moves(&change[block.first_point], block.shape.points()) ||
          moves(change_halo.of(block), block.shape.halo_points())) {
        lift(block);
        is_shaken[b] = solution.terrain.has_moved[b] = 1;
      }
    }

    solution.terrain.moved_bed.use().swap(target);
    solution.terrain.array.has_changed = true;
    solution.fields.exchange_halos();
  }

private:
  void find_target(double time, const ProcessGrid &processes) {
    const Terrain<Number> &terrain = solution.terrain;
    const std::vector<double> &bed = terrain.bed();
    const Lattice &lattice = solution.grid.lattice();
    for (std::size_t b = 0; b < solution.plan.blocks.size(); ++b) {
      const Block &block = solution.grid.own_blocks()[b];
      for (int j = 0; j < block.box.size[1]; ++j) {
        const Location at = solution.locate(b, {0, j});
        const Number *solid = terrain.row(at, TerrainFields::solid);
        double *wanted = &target[at.row_start];
        std::copy_n(processes.bed_in_time != nullptr
                        ? processes.bed_in_time->row(processes.layout.offset(b, 0, j))
                        : &terrain.initial_bed[at.row_start],
                    at.row_length, wanted);
        for (const PointArray<double> *offsets : processes.bed_changes)
          for (int i = 0; offsets->is_used && i < at.row_length; ++i)
            wanted[i] += offsets->values[at.row_start + i];
        for (int i = 0; i < at.row_length; ++i) {
          change[at.row_start + i] = solid[i] != 0 ? NAN : wanted[i] - bed[at.row_start + i];
          if (solid[i] == 0 && !std::isfinite(change[at.row_start + i]))
            throw RunError(
                fmt::format("the bed is no longer finite at t = {:.8g} s, {}. Mend Physics/Bed.",
                            time, lattice.describe(lattice.centre(block.to_global(i, j)))));
        }
      }
    }
  }

  void lift(const HaloPlan::OwnBlock &block) {
    const StateFields fields = solution.unknowns;
    const Terrain<Number> &terrain = solution.terrain;
    const bool is_classic = solution.problem.scheme.method->is_classic;
    const BlockAccess<double, double> uplift(block, 1, change.data(), change_halo);
    const int nx = block.shape.nx;
    for (int j = 0; j < block.shape.ny; ++j) {
      const Location at = block.shape.location(0, j).after(block.first_point);
      Number *values = solution.state.data() + at.offset(fields.count(), 0);
      Number *ground = terrain.row(at, 0);
      for (int i = 0; i < nx; ++i) {
        const double here = change[at.row_start + i];
        if (std::isnan(here))
          continue;
        if (here == 0) {
          // Only its slopes may change.
        } else if (is_classic) {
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
          // Even a sum with 0 can change a sign, and other partitions skip other points.
          if (slope == 0)
            continue;
          ground[TerrainFields::bed_slope(a) * nx + i] += slope;
          values[fields.slope(a, 0) * nx + i] += slope;
        }
      }
    }
  }

  Solution<Number> &solution;
  std::vector<double> target, change; // The change is NaN at solid points.
  Halo<double> change_halo;
};

} // namespace tarn
