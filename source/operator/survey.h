#pragma once

// Questions about the whole state. All are collective.

#include "operator/state_view.h"

#include <cmath>
#include <vector>

namespace tarn {

/// Calls `visit` with the index and the `quantities` of each own point of one level that is
/// neither solid nor `skipped`.
template <typename Real = double, typename Visit>
void for_each_point(const StateView &view, std::vector<Quantity> quantities, const Visit &visit,
                    const std::vector<char> &skipped = {}) {
  using std::isnan;
  quantities.push_back(Quantity::bed);
  std::vector<std::vector<Real>> rows(quantities.size());
  std::vector<Real> values(quantities.size());
  const std::vector<Block> &blocks = view.grid().own_blocks();
  for (int b = 0; b < static_cast<int>(blocks.size()); ++b) {
    const auto [nx, ny] = blocks[b].box.size;
    for (int j = 0; j < ny; ++j) {
      for (std::size_t q = 0; q < rows.size(); ++q) {
        rows[q].resize(nx);
        view.read(quantities[q], b, {0, j}, nx, rows[q].data());
      }
      for (int i = 0; i < nx; ++i) {
        for (std::size_t q = 0; q < rows.size(); ++q)
          values[q] = rows[q][i];
        if (!isnan(values.back()) && (skipped.empty() || skipped[blocks[b].number({i, j})] == 0))
          visit(blocks[b].to_global(i, j), values);
      }
    }
  }
}

/// Does the same on all levels, for the points that no finer one covers. `visit` first gets the
/// level's lattice.
template <typename Real = double, typename Visit>
void for_each_finest_point(const StateView &base, const std::vector<Quantity> &quantities,
                           const Visit &visit) {
  for (const StateView *level = &base; level != nullptr; level = level->finer())
    for_each_point<Real>(
        *level, quantities,
        [&](const Index &point, const std::vector<Real> &values) {
          visit(level->grid().lattice(), point, values);
        },
        level->covered());
}

double total_volume(const StateView &view);

/// Returns the concentration times the volume.
double total_tracer(const StateView &view);

/// Returns how much of that has come in since the start, less what has left.
inline double tracer_added(const StateView &view) {
  return view.grid().communicator().sum(view.tracer()->added);
}

struct Range {
  double least, greatest;
};

Range range_of(const StateView &view, Quantity quantity);

struct Census {
  double open, wet; // cells that are not solid, and those deeper than the dry depth
};

Census count_cells(const StateView &view, double dry_depth);

/// Returns the first point that is not finite; failing that, the one with the most negative depth;
/// failing that, the one with the fastest water, in which a depth near 0 counts as the dry depth.
Position find_worst_point(const StateView &view, double dry_depth);

} // namespace tarn
