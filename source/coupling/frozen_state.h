#pragma once

#include "grid/halo.h"
#include "operator/state_view.h"

#include <memory>
#include <optional>

namespace tarn {

/// A copy of the state in and around a rank's blocks, which can be evaluated between the points
/// without communication.
class FrozenState {
public:
  /// It reads so far beyond a block: one point for a tie between cells, and a shifted stencil.
  static constexpr int margin = 3;

  /// Where a position lies among this rank's blocks.
  struct Spot {
    int block;
    Index cell;      // in the padded block
    Position offset; // from that cell's centre, in cells
  };

  /// `plan` is one for padded copies with `margin`.
  FrozenState(std::shared_ptr<const Grid> grid, std::shared_ptr<const HaloPlan> plan,
              bool has_slopes, const std::array<bool, 2> &periodic);

  /// The state has the points of the grid, on any partition. Collective.
  void capture(const StateView &state);

  /// Returns nothing unless the position is in or on a cell of this rank. On an edge between cells
  /// the answer is the same on every rank.
  std::optional<Spot> locate(const Position &position) const;

  double value(Quantity quantity, const Spot &spot) const;
  double slope(Quantity quantity, const Spot &spot, int axis) const;

private:
  class Neighbourhood;

  std::shared_ptr<const Grid> grid;
  std::shared_ptr<const HaloPlan> plan;
  bool has_slopes;
  std::array<bool, 2> periodic;
  Water water{};
  std::vector<double> own;
  Halo<double> padded;
};

/// Returns the cells of the lattice that a position is in or on, at most four, in a fixed order.
/// Across a `periodic` side they lie outside it.
std::vector<Index> cells_at(const Lattice &lattice, const Position &position,
                            const std::array<bool, 2> &periodic = {});

} // namespace tarn
