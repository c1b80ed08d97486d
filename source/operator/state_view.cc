#include "operator/state_view.h"

namespace tarn {

double Water::derive(Quantity quantity, double depth, double discharge_x, double discharge_y,
                     double friction) const {
  if (!(depth > dry_depth))
    return 0;
  const bool along_x = quantity == Quantity::velocity_x || quantity == Quantity::shear_stress_x;
  const double velocity = (along_x ? discharge_x : discharge_y) / depth;
  if (quantity == Quantity::velocity_x || quantity == Quantity::velocity_y)
    return velocity;
  const double speed = std::sqrt(discharge_x * discharge_x + discharge_y * discharge_y) / depth;
  return density * friction * speed * velocity / (manning ? std::cbrt(depth) : 1);
}

std::array<double, 2> StateView::water_at_rest(int block, const Index &point) const {
  const RowInPlace row = row_in_place(block, point);
  if (const auto *floats = std::get_if<WaterRow<float>>(&row))
    return {1.0 * *floats->level + *floats->level_remainder, *floats->level_depth};
  return {*std::get<WaterRow<double>>(row).level, *std::get<WaterRow<double>>(row).level_depth};
}

double StateView::cell_area() const {
  if (grid().lattice().is_sphere())
    throw InputError("on the sphere the cells have no one area. Use cell_areas().");
  return grid().lattice().full_area();
}

std::vector<double> StateView::cell_areas() const {
  std::vector<double> all;
  all.reserve(grid().own_points());
  for (const Block &block : grid().own_blocks())
    for (int j = block.box.first[1]; j < block.box.end(1); ++j)
      all.insert(all.end(), block.box.size[0], grid().lattice().cell_area(j));
  return all;
}

std::vector<Position> StateView::points() const {
  std::vector<Position> all;
  all.reserve(grid().own_points());
  grid().for_each_own_point(
      [&](const Index &point, const Location &) { all.push_back(grid().lattice().centre(point)); });
  return all;
}

std::vector<double> StateView::values(Quantity quantity) const {
  std::vector<double> all(grid().own_points());
  std::array<double, max_block_width> qx, qy, friction;
  const Water constants = water();
  double *row = all.data();
  for (int b = 0; b < static_cast<int>(grid().own_blocks().size()); ++b) {
    const auto [nx, ny] = grid().own_blocks()[b].box.size;
    for (int j = 0; j < ny; ++j, row += nx) {
      read(is_derived(quantity) ? Quantity::depth : quantity, b, {0, j}, nx, row);
      if (!is_derived(quantity))
        continue;
      read(Quantity::discharge_x, b, {0, j}, nx, qx.data());
      read(Quantity::discharge_y, b, {0, j}, nx, qy.data());
      read_friction(b, j, friction.data());
      for (int i = 0; i < nx; ++i)
        row[i] = constants.derive(quantity, row[i], qx[i], qy[i], friction[i]);
    }
  }
  return all;
}

} // namespace tarn
