#pragma once

#include "operator/blocks.h"
#include "operator/state_view.h"

#include <cmath>

namespace tarn {

/// Shows the solution with its own state, or with another vector that is laid out like that.
template <typename Number>
class VectorView final : public StateView {
public:
  VectorView(const Solution<Number> &solution, const Blocks<Number> &blocks,
             const Number *other_vector = nullptr)
      : solution(solution), terrain(solution.terrain), blocks(blocks), other_vector(other_vector) {}

  const Grid &grid() const override { return solution.grid; }
  const std::deque<ProcessField> &process_fields() const override {
    return solution.process_fields;
  }

  const StateView *finer() const override { return solution.finer; }
  const std::vector<char> &covered() const override { return solution.covered; }

  Water water() const override {
    const Problem &problem = solution.problem;
    return {problem.parameters.physics.density, problem.scheme.dry_depth, problem.scheme.manning};
  }

  void read(Quantity quantity, int block, const Index &first, int count,
            double *values) const override {
    read_as(quantity, block, first, count, values);
  }

  bool is_quadruple() const override { return std::is_same_v<Number, Float128>; }

  void read(Quantity quantity, int block, const Index &first, int count,
            Float128 *values) const override {
    read_as(quantity, block, first, count, values);
  }

  void read_slopes(Quantity quantity, int axis, int block, int j, double *values) const override {
    const Location at = solution.locate(block, {0, j});
    const StateFields &fields = solution.unknowns;
    const int component = quantity == Quantity::discharge_x   ? 1
                          : quantity == Quantity::discharge_y ? 2
                                                              : 0;
    const Number *slopes = nullptr;
    if (fields.slopes && axis < fields.dim && component <= fields.dim)
      slopes = quantity == Quantity::bed
                   ? terrain.row(at, TerrainFields::bed_slope(axis))
                   : entries() + at.offset(fields.count(), fields.slope(axis, component));
    convert(slopes, at.row_length, values);
  }

  void read_friction(int block, int j, double *values) const override {
    const Location at = solution.locate(block, {0, j});
    convert(terrain.friction_fields == 0 ? nullptr
                                         : &terrain.friction[at.offset(terrain.friction_fields, 0)],
            at.row_length, values);
  }

  RowInPlace row_in_place(int block, const Index &first) const override {
    if constexpr (!std::is_same_v<Number, Float128>) {
      const Location at = solution.locate(block, first);
      const Number *values = entries() + at.offset(solution.unknowns.count(), 0);
      const Number *ground = terrain.row(at, 0);
      const int pitch = at.row_length;
      return WaterRow<Number>{
          values,
          ground + TerrainFields::level * pitch,
          ground + TerrainFields::level_depth * pitch,
          values + StateFields::discharge(0) * pitch,
          solution.unknowns.dim == 2 ? values + StateFields::discharge(1) * pitch : nullptr,
          terrain.fields.splits_level ? ground + terrain.fields.level_remainder() * pitch : nullptr,
          &terrain.bed()[at.offset(1, 0)]};
    }
    return {};
  }

  const std::vector<double> &initial_bed() const override { return terrain.initial_bed; }

  Span changed_points(int block, int j) const override {
    const int nx = solution.plan.blocks[block].shape.nx;
    return terrain.has_moved[block] != 0 ? Span{0, nx}
                                         : blocks.all[block].activity.nonzero[j].grown(0, nx);
  }

private:
  const Number *entries() const { return other_vector ? other_vector : solution.state.data(); }

  /// Null gives zeros.
  template <typename Real>
  static void convert(const Number *from, int count, Real *to) {
    if (from == nullptr)
      std::fill_n(to, count, Real(0));
    else
      std::transform(from, from + count, to, [](const Number &value) { return Real(value); });
  }

  template <typename Real>
  void read_as(Quantity quantity, int block, const Index &first, int count, Real *values) const {
    const Location at = solution.locate(block, first);
    const auto state_row = [&](int f) {
      return entries() + at.offset(solution.unknowns.count(), f);
    };
    const auto terrain_row = [&](int f) { return terrain.row(at, f); };
    const Number *rise = state_row(StateFields::rise), *solid = terrain_row(TerrainFields::solid);
    const Number *level = terrain_row(TerrainFields::level);
    const Number *level_depth = terrain_row(TerrainFields::level_depth);
    const double *bed = &terrain.bed()[at.offset(1, 0)];

    if (quantity == Quantity::depth) {
      for (int i = 0; i < count; ++i)
        values[i] = Real(level_depth[i]) + Real(rise[i]);
    } else if (quantity == Quantity::bed || quantity == Quantity::surface) {
      for (int i = 0; i < count; ++i) {
        const bool wet = quantity == Quantity::surface && level_depth[i] + rise[i] > 0;
        Real surface = Real(level[i]) + Real(rise[i]);
        if constexpr (terrain_fields<Number>(1).splits_level)
          surface += terrain_row(terrain.fields.level_remainder())[i];
        const Real top = wet ? std::max(surface, Real(bed[i])) : Real(bed[i]);
        values[i] = solid[i] != 0 ? Real(NAN) : top;
      }
    } else if (quantity == Quantity::tracer) {
      const ProcessField *field = tracer();
      for (int i = 0; i < count; ++i)
        values[i] = field != nullptr && level_depth[i] + rise[i] > 0
                        ? Real(field->array.values[at.offset(1, 0) + i])
                        : Real(0);
    } else {
      const int axis = quantity == Quantity::discharge_x ? 0 : 1;
      convert(axis < solution.unknowns.dim ? state_row(1 + axis) : nullptr, count, values);
    }
  }

  const Solution<Number> &solution;
  const Terrain<Number> &terrain;
  const Blocks<Number> &blocks;
  const Number *other_vector;
};

} // namespace tarn
