#pragma once

// Slopes of fields, so that nobody has to type a derivative. A slope is the change over one cell.

#include "grid/lattice.h"

#include <functional>

namespace tarn {

using Profile = std::function<double(const Position &)>;

enum class Differences {
  none,      // the field is the same everywhere
  pointwise, // the derivative of a formula, which a jump beside the point does not disturb
  central,   // between the neighbouring cells' samples
  limited    // the same, but zero beside a level stretch, so that still water stays still
};

/// Returns the slope of `f` along `axis` at `position`, where it has the value `value`.
double slope_of(const Profile &f, Differences differences, const Lattice &lattice,
                const Position &position, double value, int axis);

} // namespace tarn
