#pragma once

#include <filesystem>

namespace tarn {

/// Throws an InputError unless an ESRI ASCII grid holds just the numbers that its header promises.
/// GDAL would read a word as 0, and shift every later value after a missing one.
void check_ascii_grid(const std::filesystem::path &path);

} // namespace tarn
