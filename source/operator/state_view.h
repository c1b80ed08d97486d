#pragma once

#include "base/precision.h"
#include "grid/grid.h"

namespace tarn {

enum class Quantity { bed, surface, depth, discharge_x, discharge_y };

/// Read-only access to the state on a rank's own points.
class StateView {
public:
  virtual ~StateView() = default;

  virtual const Grid &grid() const = 0;

  /// `count` values eastwards from the point `first` of an own block, in that block's indices.
  /// Solid points have NaN as their bed and their surface, and no water.
  virtual void read(Quantity quantity, int block, const Index &first, int count,
                    double *values) const = 0;

  /// Whether the state has more digits than a double. The overload below gives them all.
  virtual bool is_quadruple() const = 0;
  virtual void read(Quantity quantity, int block, const Index &first, int count,
                    Quad *values) const = 0;
};

} // namespace tarn
