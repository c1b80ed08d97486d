#pragma once

#include "base/exact_sum.h"
#include "grid/grid.h"
#include "grid/lattice.h"

namespace tarn {

/// Tells the output what crossed the faces of a rank's blocks in the last step.
class FluxMeter {
public:
  virtual ~FluxMeter() = default;

  /// Makes later steps keep what `volume` needs in an own block. Not collective.
  virtual void watch(std::size_t block) = 0;

  /// Returns what crossed the face to the west or south of a block's point. Not collective.
  virtual double volume(std::size_t block, int axis, const Index &point) const = 0;

  /// Returns the share of faces that were of high order, or NaN if nothing moved. Collective.
  virtual double high_order_share() const = 0;
};

/// The volumes that a rank's points have exchanged.
struct Ledger {
  /// Starts the sums for each point afresh.
  void open_period() {
    even_depth = 0;
    std::fill(source_depths.begin(), source_depths.end(), 0.0);
    std::fill(face_volumes.begin(), face_volumes.end(), 0.0);
  }

  /// Makes later steps keep the volumes of all faces.
  void record_faces(const Grid &grid, FluxMeter &fluxes) {
    for (std::size_t b = 0; b < grid.own_blocks().size(); ++b)
      fluxes.watch(b);
    face_volumes.resize(grid.own_points() * 2 * grid.lattice().dim);
  }

  /// Adds the last step's, if they are recorded.
  void book_faces(const Grid &grid, const FluxMeter &fluxes) {
    double *volume = face_volumes.data();
    for (std::size_t b = 0; !face_volumes.empty() && b < grid.own_blocks().size(); ++b)
      for (int j = 0; j < grid.own_blocks()[b].box.size[1]; ++j)
        for (int i = 0; i < grid.own_blocks()[b].box.size[0]; ++i)
          for (int side = 0; side < 2 * grid.lattice().dim; ++side)
            *volume++ += fluxes.volume(b, side_axis(side),
                                       {i + (side == 1 ? 1 : 0), j + (side == 3 ? 1 : 0)});
  }

  ExactSum net_added;                // since the start, over Lattice::full_area
  std::vector<double> source_depths; // for each point; empty without sources
  double even_depth = 0;             // what every open point got beside that
  std::vector<double> face_volumes;  // for each point and side; empty unless they are recorded
};

} // namespace tarn
