#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

namespace tarn {

/// "kind: rest" as its normalised kind and its rest. Without a colon, all of it is the kind.
std::pair<std::string, std::string> split_kind(const std::string &text);

/// A plugin as text names it: "plugin: NAME, a=1, b=2", or "NAME", or "NAME: VALUE", where the
/// value is that of its first parameter.
struct PluginCall {
  explicit PluginCall(const std::string &text);

  std::string name;
  std::optional<std::string> first;
  std::map<std::string, std::string> named;
};

} // namespace tarn
