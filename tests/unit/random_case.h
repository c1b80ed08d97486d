#pragma once

#include "support.h"

#include <functional>
#include <numeric>
#include <random>
#include <sstream>

namespace tarn::test {

/// Draws the parts of a case from the test's seed.
class Seeded : public testing::TestWithParam<int> {
protected:
  double uniform(double from, double to) {
    return from + (to - from) * (static_cast<double>(chance()) / 0x1p32);
  }

  template <typename T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[chance() % choices.size()];
  }

  std::mt19937 chance{static_cast<unsigned int>(GetParam())};
};

/// Lays a case on the grid in one of the eight ways that turn or mirror it. The case is written in
/// its own coordinates, and is read back in them.
class Sheet {
public:
  using Shape = std::function<double(double x, double y)>;

  Sheet(const Index &cells, double spacing, int way = 0)
      : cells(cells), spacing(spacing), flips{(way & 1) != 0, (way & 2) != 0},
        is_transposed((way & 4) != 0) {}

  /// A raster with these values at the cell centres. NaN is no data.
  std::string raster(const Shape &shape) {
    std::vector<double> values(Box{{}, cells}.points());
    for_each_cell([&](double x, double y, std::size_t at) { values[at] = shape(x, y); });
    const int columns = cells[axis(0)], rows = cells[axis(1)];
    std::ostringstream text;
    text.precision(17);
    text << "ncols " << columns << "\nnrows " << rows << "\nxllcorner 0\nyllcorner 0\ncellsize "
         << spacing << "\nnodata_value -9999\n";
    for (int j = rows; j-- > 0;)
      for (int i = 0; i < columns; ++i)
        text << (std::isnan(values[j * columns + i]) ? -9999 : values[j * columns + i]) << '\n';
    return scratch.field(std::to_string(++files) + ".asc", text.str());
  }

  std::array<Field, 2> vector(const Shape &along_x, const Shape &along_y) {
    std::array<Field, 2> result;
    for (int a = 0; a < 2; ++a)
      result[axis(a)] = raster([&](double x, double y) {
        return (flips[a] ? -1 : 1) * (a == 0 ? along_x : along_y)(x, y);
      });
    return result;
  }

  /// West, east, south and north of the case are 0 to 3.
  BoundaryCondition &side(Parameters &p, int own_side) const {
    const std::array sides = {&p.boundaries.west, &p.boundaries.east, &p.boundaries.south,
                              &p.boundaries.north};
    return *sides[2 * axis(own_side / 2) + (flips[own_side / 2] ? 1 - own_side % 2 : own_side % 2)];
  }

  /// Calls `visit` with each cell's own coordinates and its place in Model::values.
  template <typename Visit>
  void for_each_cell(const Visit &visit) const {
    for (int j = 0; j < cells[1]; ++j)
      for (int i = 0; i < cells[0]; ++i) {
        Index at;
        at[axis(0)] = flips[0] ? cells[0] - 1 - i : i;
        at[axis(1)] = flips[1] ? cells[1] - 1 - j : j;
        visit((i + 0.5) * spacing, (j + 0.5) * spacing,
              static_cast<std::size_t>(at[1]) * cells[axis(0)] + at[0]);
      }
  }

  /// The values of the open cells where `region` is not 0, in the case's own order.
  std::vector<double> read(const Model &model, Quantity quantity, const Shape &region = {}) const {
    const std::vector<double> all = model.values(quantity);
    std::vector<double> chosen;
    for_each_cell([&](double x, double y, std::size_t at) {
      if (!std::isnan(all[at]) && (!region || region(x, y) != 0))
        chosen.push_back(all[at]);
    });
    return chosen;
  }

  const Index cells;
  const double spacing;

private:
  int axis(int own_axis) const { return is_transposed ? 1 - own_axis : own_axis; }

  std::array<bool, 2> flips;
  bool is_transposed;
  Scratch scratch;
  int files = 0;
};

inline double mean(const std::vector<double> &values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

inline double furthest_from(double value, const std::vector<double> &values) {
  double distance = 0;
  for (const double other : values)
    distance = std::max(distance, std::abs(other - value));
  return distance;
}

/// A number from 0 to 1 that looks random, and is the same for the same arguments.
inline double speckle(double x, double y, double seed) {
  const double large = 1e4 * std::sin(seed + 12.9 * x + 78.2 * y);
  return large - std::floor(large);
}

} // namespace tarn::test
