#include "input/plugins.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <dlfcn.h>
#include <fmt/core.h>

namespace tarn {

void Plugins::add(Entry entry) {
  for (const Entry &other : known)
    if (other.make.index() == entry.make.index() && normalise(other.name) == normalise(entry.name))
      throw InputError(fmt::format("two {} plugins are named {}. Rename one.",
                                   plugin_kind_of(entry), in_quotes(entry.name)));
  known.push_back(std::move(entry));
}

const char *plugin_kind_of(const Plugins::Entry &entry) {
  return plugin_kinds[entry.make.index()];
}

void load_plugin_library(const std::string &path, Plugins &plugins) {
  require_file(path);
  // It is never closed, since the objects that it made may live as long as the process.
  void *library = dlopen(std::filesystem::absolute(path).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr)
    throw InputError(fmt::format("{}. Build it as a shared library against this Tarn.", dlerror()));
  const auto add =
      reinterpret_cast<decltype(&tarn_add_plugins)>(dlsym(library, "tarn_add_plugins"));
  if (add == nullptr)
    throw InputError(path + " is no plugin library. Define tarn_add_plugins in it.");
  add(plugins);
}

std::string describe(const Plugins::Entry &entry) {
  std::string text =
      fmt::format("{} \"{}\": {}\n", plugin_kind_of(entry), entry.name, entry.description);
  for (const Plugins::Parameter &parameter : entry.parameters)
    text +=
        fmt::format("    {}={}  {}\n", parameter.name, parameter.default_value, parameter.meaning);
  return text;
}

} // namespace tarn
