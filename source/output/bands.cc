#include "output/bands.h"

namespace tarn {

Column<double> open_column(const StateView &state, Quantity quantity) {
  return [&state, quantity](int block, const Index &first, int count, double *values) {
    std::array<double, max_block_width> other;
    if (is_derived(quantity)) {
      const double dry_depth = state.water().dry_depth;
      state.read(quantity == Quantity::velocity_x ? Quantity::discharge_x : Quantity::discharge_y,
                 block, first, count, values);
      state.read(Quantity::depth, block, first, count, other.data());
      for (int i = 0; i < count; ++i)
        values[i] = other[i] > dry_depth ? values[i] / other[i] : 0;
    } else {
      state.read(quantity, block, first, count, values);
    }
    state.read(Quantity::bed, block, first, count, other.data());
    for (int i = 0; i < count; ++i)
      values[i] = std::isnan(other[i]) ? other[i] : values[i] + 0.0;
  };
}

} // namespace tarn
