#pragma once

// What Tarn runs on. The calls that take a communicator are collective.

#include "base/parallel.h"

#include <string>

namespace tarn {

/// This rank's share of the cores that it is bound to and that its control group pays for.
int own_cores(const Communicator &communicator);

/// In bytes, for the rank that has least: the machine's or its control group's, over its ranks.
double memory_per_rank(const Communicator &communicator);

std::string deal_ii_version();

/// "Debug" or "Release".
std::string deal_ii_flavour();

} // namespace tarn
