#pragma once

// What Tarn runs on. The calls that take a communicator are collective.

#include "base/parallel.h"

#include <chrono>
#include <string>

namespace tarn {

/// This rank's share of the cores that it is bound to and that its control group pays for.
int own_cores(const Communicator &communicator);

/// Returns the bytes that the rank with the least memory may use.
double memory_per_rank(const Communicator &communicator);

std::string deal_ii_version();

/// Returns "Debug" or "Release".
std::string deal_ii_flavour();

class Stopwatch {
public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

private:
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();
};

} // namespace tarn
