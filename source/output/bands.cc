#include "output/bands.h"

namespace tarn {

Column<double> open_column(const StateView &state, Column<double> column) {
  return
      [&state, read = std::move(column)](int block, const Index &first, int count, double *values) {
        std::array<double, max_block_width> bed;
        read(block, first, count, values);
        state.read(Quantity::bed, block, first, count, bed.data());
        for (int i = 0; i < count; ++i)
          values[i] = std::isnan(bed[i]) ? bed[i] : values[i] + 0.0;
      };
}

Column<double> open_column(const StateView &state, Quantity quantity) {
  if (!is_derived(quantity))
    return open_column(state, column_of(state, quantity));
  return open_column(
      state, [&state, quantity](int block, const Index &first, int count, double *values) {
        std::array<double, max_block_width> depth;
        const double dry_depth = state.water().dry_depth;
        state.read(quantity == Quantity::velocity_x ? Quantity::discharge_x : Quantity::discharge_y,
                   block, first, count, values);
        state.read(Quantity::depth, block, first, count, depth.data());
        for (int i = 0; i < count; ++i)
          values[i] = depth[i] > dry_depth ? values[i] / depth[i] : 0;
      });
}

} // namespace tarn
