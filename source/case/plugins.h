#pragma once

#include <tarn/plugins.h>

#include <string>
#include <vector>

namespace tarn {

/// The names of the alternatives of Plugins::Entry::make. A case names a process as a source.
inline constexpr std::array plugin_kinds = {"field", "boundary", "source", "observer", "source"};

inline std::string_view plugin_kind_of(const Plugins::Entry &entry) {
  return plugin_kinds[entry.make.index()];
}

void load_plugin_library(const std::string &path, Plugins &plugins);

/// Lists a plugin's name, description and parameters.
std::string describe(const Plugins::Entry &entry);

} // namespace tarn
