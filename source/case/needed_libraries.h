#pragma once

#include <string>
#include <vector>

namespace tarn {

/// The libraries that loading the shared library at `path` would load too, read without running
/// any of it. None if it is not a library for this machine.
std::vector<std::string> needed_libraries(const std::string &path);

} // namespace tarn
