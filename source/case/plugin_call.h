#pragma once

// The syntax of values that name plugins and files.

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>

namespace tarn {

/// Splits "kind: rest", and normalises the kind. Without a colon, all of it is the kind.
std::pair<std::string, std::string> split_kind(const std::string &text);

/// Throws an InputError if calls are nested so deeply that reading them might use up the stack.
void require_shallow(const std::string &text);

/// Returns whether `kind` is followed by a file's name and options.
bool names_file(const std::string &kind);

/// A plugin as text names it: "plugin: NAME, a=1, b=2", or "NAME", or "NAME: VALUE, b=2", where
/// the value is that of its first parameter.
struct PluginCall {
  explicit PluginCall(const std::string &text);

  std::string name;
  std::optional<std::string> first;
  std::map<std::string, std::string> named;

private:
  void add(const std::string &parameter, const std::string &value);
  void read_short_form(const std::string &text);
};

using PathChange = std::function<std::filesystem::path(const std::filesystem::path &)>;

/// Applies `change` to each file that `text` names, in a list of fields, boundaries or plugins,
/// each of which may start with "ID:".
std::string change_paths(const std::string &text, const PathChange &change);

/// Finds "file:" in "file: PATH" or "NAME: file: PATH". In "file: 1, 2" it is a name.
std::size_t find_file(const std::string &item);

/// Puts text in double quotes if it holds something that separates items.
std::string quote_if_needed(const std::string &text);

} // namespace tarn
