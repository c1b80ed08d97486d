#pragma once

// The deal.II that this library is linked to, for files that do not include it.

#include <string>

namespace tarn {

std::string deal_ii_version();

/// "Debug" or "Release".
std::string deal_ii_flavour();

} // namespace tarn
