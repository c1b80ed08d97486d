#pragma once

// Results reach the root rank in bands of rows, so that no rank holds a whole one.

#include "operator/state_view.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace tarn {

/// Reads `count` values eastwards from a point of an own block.
template <typename Real>
using Column = std::function<void(int block, const Index &first, int count, Real *values)>;

template <typename Real = double>
Column<Real> column_of(const StateView &state, Quantity quantity) {
  return [&state, quantity](int block, const Index &first, int count, Real *values) {
    state.read(quantity, block, first, count, values);
  };
}

/// A concentration is 0 where it is dry.
template <typename Real = double>
Column<Real> column_of(const StateView &state, const ProcessField &field) {
  return [&state, &field](int block, const Index &first, int count, Real *values) {
    state.read(Quantity::depth, block, first, count, values);
    const double *stored = &field.array.values[state.grid().own_blocks()[block].number(first)];
    for (int i = 0; i < count; ++i)
      values[i] = values[i] > 0 || field.kind != ProcessField::Kind::carried ? stored[i] : 0;
  };
}

/// These are NaN at solid points, and their zeros have no sign, which may depend on the partition.
/// The quantity may be a velocity.
Column<double> open_column(const StateView &state, Column<double> column);
Column<double> open_column(const StateView &state, Quantity quantity);

/// Some whole rows of the lattice. Points outside the triangulation are NaN.
template <typename Real>
struct Band {
  Box box;
  std::vector<std::vector<Real>> columns; // x fastest
};

/// Lists them from the south. Only the last may be lower than the first.
inline std::vector<Box> bands_of(const Box &box) {
  const int height = std::max(1, (1 << 17) / box.size[0]);
  std::vector<Box> bands;
  for (int south = box.first[1]; south < box.end(1); south += height)
    bands.push_back({{box.first[0], south}, {box.size[0], std::min(height, box.end(1) - south)}});
  return bands;
}

/// Calls `consume` on the root for each band, from the south. Collective.
template <typename Real, typename Consume>
void for_each_band(const Grid &grid, const std::vector<Column<Real>> &columns,
                   const Consume &consume) {
  const Index &cells = grid.lattice().cells;
  Band<Real> band;
  std::vector<Real> own;
  for (const Box &rows : bands_of(grid.lattice().box())) {
    band.box = rows;
    const int south = rows.first[1];
    const auto for_each_row = [&](const std::vector<Block> &blocks, const auto &visit) {
      for (std::size_t b = 0; b < blocks.size(); ++b) {
        const Box &box = blocks[b].box;
        for (int y = std::max(south, box.first[1]); y < std::min(band.box.end(1), box.end(1)); ++y)
          for (std::size_t c = 0; c < columns.size(); ++c)
            visit(static_cast<int>(b), box, y, c);
      }
    };

    own.clear();
    for_each_row(grid.own_blocks(), [&](int block, const Box &box, int y, std::size_t c) {
      own.resize(own.size() + box.size[0]);
      columns[c](block, {0, y - box.first[1]}, box.size[0], &own[own.size() - box.size[0]]);
    });
    const std::vector<Real> all = grid.communicator().gather(own);

    grid.communicator().on_root([&] {
      band.columns.assign(columns.size(), std::vector<Real>(band.box.points(), Real(NAN)));
      const Real *next = all.data();
      for_each_row(grid.all_blocks(), [&](int /*block*/, const Box &box, int y, std::size_t c) {
        std::copy_n(next, box.size[0], &band.columns[c][(y - south) * cells[0] + box.first[0]]);
        next += box.size[0];
      });
      consume(band);
    });
  }
}

} // namespace tarn
