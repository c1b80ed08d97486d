#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace tarn {

using PathChange = std::function<std::filesystem::path(const std::filesystem::path &)>;

/// `text` with `change` applied to each file that it names: in a list of fields, boundaries
/// or plugins, each of which may start with "ID:".
std::string change_paths(const std::string &text, const PathChange &change);

/// Where "file:" starts in "file: PATH" or "NAME: file: PATH", or npos. In "file: 1, 2" it is a
/// name.
std::size_t find_file(const std::string &item);

/// Text in double quotes if it holds something that separates items.
std::string quote_if_needed(const std::string &text);

} // namespace tarn
