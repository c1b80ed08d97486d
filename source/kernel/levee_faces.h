// The faces that stand for levees, as the kernel reads them.
#pragma once

#include "kernel/layout.h"

namespace tarn {

/// A face that is a levee, or that has one a cell away along its axis.
struct LeveeStencil {
  int column;
  std::array<bool, 2> is_cut; // whether the face before it is a levee, and the one after it
};

struct LeveeFace : LeveeStencil {
  double crest, coefficient;
  std::array<double, 2> normal; // of the true line: along the axis, which is positive, and across
};

/// Some faces of a block and of the first layer of its halo, row by row.
template <typename Face>
struct FacesByRow {
  struct Range {
    const Face *begin() const { return first; }
    const Face *end() const { return last; }
    bool empty() const { return first == last; }

    const Face *first, *last;
  };

  /// Returns those to the west (axis 0) or south of the `columns` of row `j`, from -1 to ny + 1.
  Range in_row(int axis, int j, const Span &columns) const {
    Range range = {faces + starts[2 * j + 2 + axis], faces + starts[2 * j + 3 + axis]};
    while (!range.empty() && range.first->column < columns.first)
      ++range.first;
    while (!range.empty() && range.last[-1].column >= columns.end)
      --range.last;
    return range;
  }

  const int *starts = nullptr;
  const Face *faces = nullptr;
};

struct BlockLevees {
  FacesByRow<LeveeFace> on;
  FacesByRow<LeveeStencil> beside;
  double *flux_sums = nullptr; // for each face that is `on` a levee, as in FluxTally
  bool has_changed = false;    // A crest has, so water that was at rest may move.
};

} // namespace tarn
