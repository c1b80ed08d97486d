#pragma once

#include "operator/operator.h"
#include "operator/state_view.h"

#include <cmath>

namespace tarn {

/// The view of one of an operator's vectors.
template <typename Number>
class VectorView final : public StateView {
public:
  VectorView(const Grid &grid, const Operator<Number> &equations, const StateVector<Number> &vector)
      : mesh(grid), equations(equations), vector(vector) {}

  const Grid &grid() const override { return mesh; }

  void read(Quantity quantity, int block, const Index &first, int count,
            double *values) const override {
    read_as(quantity, block, first, count, values);
  }

  bool is_quadruple() const override { return std::is_same_v<Number, Quad>; }

  void read(Quantity quantity, int block, const Index &first, int count,
            Quad *values) const override {
    read_as(quantity, block, first, count, values);
  }

private:
  template <typename Real>
  void read_as(Quantity quantity, int block, const Index &first, int count, Real *values) const {
    const HaloPlan::OwnBlock &layout = equations.plan().blocks[block];
    const Location at = layout.shape.location(first[0], first[1]).after(layout.first_point);
    const Terrain<Number> &terrain = equations.terrain();
    const auto state_row = [&](int f) {
      return vector.data() + at.offset(equations.fields().count(), f);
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
        const Real top =
            wet ? std::max(Real(level[i]) + Real(rise[i]), Real(bed[i])) : Real(bed[i]);
        values[i] = solid[i] != 0 ? Real(NAN) : top;
      }
    } else {
      const int axis = quantity == Quantity::discharge_x ? 0 : 1;
      if (axis < equations.fields().dim)
        std::transform(state_row(1 + axis), state_row(1 + axis) + count, values,
                       [](const Number &q) { return Real(q); });
      else
        std::fill_n(values, count, Real(0));
    }
  }

  const Grid &mesh;
  const Operator<Number> &equations;
  const StateVector<Number> &vector;
};

} // namespace tarn
