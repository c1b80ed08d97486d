#pragma once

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

} // namespace tarn
