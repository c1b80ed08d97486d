#pragma once

#include <tarn/plugins.h>

namespace tarn {

/// In the order of the alternatives of Plugins::Entry::make.
inline constexpr std::array plugin_kinds = {"field", "boundary", "source", "observer"};

const char *plugin_kind_of(const Plugins::Entry &entry);

void load_plugin_library(const std::string &path, Plugins &plugins);

/// Its name, description and parameters, in lines.
std::string describe(const Plugins::Entry &entry);

} // namespace tarn
