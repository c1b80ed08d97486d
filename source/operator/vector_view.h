#pragma once

#include "operator/operator.h"
#include "operator/state_view.h"

#include <cmath>

namespace tarn {

/// The view of one of an operator's vectors.
template <typename Number>
class VectorView final : public StateView {
public:
  /// `entries` gives the vector's storage, which a step may have swapped for another.
  VectorView(const Problem &problem, const Grid &grid, const Operator<Number> &equations,
             std::function<const Number *()> entries, const std::vector<double> *tracer = nullptr)
      : problem(problem), mesh(grid), equations(equations), entries(std::move(entries)),
        tracer(tracer) {}

  const Grid &grid() const override { return mesh; }

  Water water() const override {
    return {problem.parameters.physics.density, problem.scheme.dry_depth, problem.scheme.manning,
            tracer != nullptr};
  }

  void read(Quantity quantity, int block, const Index &first, int count,
            double *values) const override {
    read_as(quantity, block, first, count, values);
  }

  bool is_quadruple() const override { return std::is_same_v<Number, Quad>; }

  void read(Quantity quantity, int block, const Index &first, int count,
            Quad *values) const override {
    read_as(quantity, block, first, count, values);
  }

  void read_slopes(Quantity quantity, int axis, int block, int j, double *values) const override {
    const Location at = locate(block, {0, j});
    const StateFields &fields = equations.fields();
    const Terrain<Number> &terrain = equations.terrain();
    const int component = quantity == Quantity::discharge_x   ? 1
                          : quantity == Quantity::discharge_y ? 2
                                                              : 0;
    const Number *slopes = nullptr;
    if (fields.slopes && axis < fields.dim && component <= fields.dim)
      slopes =
          quantity == Quantity::bed
              ? &terrain.values[at.offset(terrain.fields.count(), TerrainFields::bed_slope(axis))]
              : entries() + at.offset(fields.count(), fields.slope(axis, component));
    convert(slopes, at.row_length, values);
  }

  void read_friction(int block, int j, double *values) const override {
    const Location at = locate(block, {0, j});
    const Terrain<Number> &terrain = equations.terrain();
    convert(terrain.friction.empty() ? nullptr
                                     : &terrain.friction[at.offset(terrain.friction_fields, 0)],
            at.row_length, values);
  }

  std::optional<WaterRow> row_in_place(int block, const Index &first) const override {
    if constexpr (std::is_same_v<Number, double>) {
      const Location at = locate(block, first);
      const Terrain<Number> &terrain = equations.terrain();
      const double *values = entries() + at.offset(equations.fields().count(), 0);
      const double *ground = &terrain.values[at.offset(terrain.fields.count(), 0)];
      const int pitch = at.row_length;
      if (equations.fields().dim == 2)
        return WaterRow{values, ground + TerrainFields::level * pitch,
                        ground + TerrainFields::level_depth * pitch,
                        values + StateFields::discharge(0) * pitch,
                        values + StateFields::discharge(1) * pitch};
    }
    return std::nullopt;
  }

  Span changed_points(int block, int j) const override {
    return equations.changed_points(block, j);
  }

private:
  Location locate(int block, const Index &point) const {
    const HaloPlan::OwnBlock &layout = equations.plan().blocks[block];
    return layout.shape.location(point[0], point[1]).after(layout.first_point);
  }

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
    const Location at = locate(block, first);
    const Terrain<Number> &terrain = equations.terrain();
    const auto state_row = [&](int f) {
      return entries() + at.offset(equations.fields().count(), f);
    };
    const auto terrain_row = [&](int f) {
      return terrain.values.data() + at.offset(terrain.fields.count(), f);
    };
    const Number *rise = state_row(StateFields::rise), *solid = terrain_row(TerrainFields::solid);
    const Number *level = terrain_row(TerrainFields::level);
    const Number *level_depth = terrain_row(TerrainFields::level_depth);
    const double *bed = &terrain.bed[at.offset(1, 0)];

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
      for (int i = 0; i < count; ++i)
        values[i] = tracer != nullptr && level_depth[i] + rise[i] > 0
                        ? Real((*tracer)[at.offset(1, 0) + i])
                        : Real(0);
    } else {
      const int axis = quantity == Quantity::discharge_x ? 0 : 1;
      convert(axis < equations.fields().dim ? state_row(1 + axis) : nullptr, count, values);
    }
  }

  const Problem &problem;
  const Grid &mesh;
  const Operator<Number> &equations;
  std::function<const Number *()> entries;
  const std::vector<double> *tracer;
};

} // namespace tarn
