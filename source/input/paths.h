#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace tarn {

using PathChange = std::function<std::filesystem::path(const std::filesystem::path &)>;

/// `text` with `change` applied to each file that it names: in a field, a boundary or a plugin's
/// parameter.
std::string change_paths(const std::string &text, const PathChange &change);

/// The same for items that are separated by semicolons, and may each start with "ID:".
std::string change_paths_in_list(const std::string &text, const PathChange &change);

/// Text in double quotes if it holds something that separates items.
std::string quote_if_needed(const std::string &text);

} // namespace tarn
