#pragma once

#include "operator/blocks.h"

namespace tarn {

/// Returns whether the initial state's greatest step between neighbours is one that their slopes
/// do not explain. Collective.
template <typename Number>
bool has_jump(const Solution<Number> &solution, Blocks<Number> &blocks);

} // namespace tarn
