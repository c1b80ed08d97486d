#pragma once

#include <istream>
#include <string>

namespace tarn {

/// Throws an InputError unless an ESRI ASCII grid holds just the numbers that its header promises.
/// GDAL would read a word as 0, and shift every later value after a missing one.
void check_ascii_grid(std::istream &&text, const std::string &name);

} // namespace tarn
