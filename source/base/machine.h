// What a rank may use of its machine. Both calls are collective.

#pragma once

#include "base/parallel.h"

namespace tarn {

/// This rank's share of the cores that it is bound to and that its control group pays for.
int own_cores(const Communicator &communicator);

/// In bytes, for the rank that has least: the machine's or its control group's, over its ranks.
double memory_per_rank(const Communicator &communicator);

} // namespace tarn
