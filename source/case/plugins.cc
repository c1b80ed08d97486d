#include "case/plugins.h"

#include "base/machine.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <cstring>
#include <fstream>

namespace tarn {
namespace {

/// Lists the libraries that the one at `path` would load, without running any of it. The list is
/// empty if it is no library for this machine.
std::vector<std::string> needed_libraries(const std::string &path) {
  std::ifstream file(path, std::ios::binary);
  const auto read_at = [&](std::size_t offset, auto &item) {
    file.seekg(static_cast<std::streamoff>(offset));
    return !file.read(reinterpret_cast<char *>(&item), sizeof item).fail();
  };
  std::vector<std::string> names;
  ElfW(Ehdr) header = {};
  if (!read_at(0, header) || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
    return names;
  ElfW(Shdr) section = {}, strings = {};
  for (std::size_t n = 0; n < header.e_shnum && section.sh_type != SHT_DYNAMIC; ++n)
    read_at(header.e_shoff + n * sizeof section, section);
  if (section.sh_type != SHT_DYNAMIC ||
      !read_at(header.e_shoff + section.sh_link * sizeof strings, strings))
    return names;

  ElfW(Dyn) entry = {};
  for (std::size_t at = section.sh_offset; read_at(at, entry) && entry.d_tag != DT_NULL;
       at += sizeof entry)
    if (std::array<char, 256> name = {};
        entry.d_tag == DT_NEEDED && read_at(strings.sh_offset + entry.d_un.d_val, name))
      names.emplace_back(name.data(), strnlen(name.data(), name.size()));
  return names;
}

/// A second Tarn or deal.II would crash the process as it is loaded.
void require_same_libraries(const std::string &path) {
  for (const std::string &name : needed_libraries(path)) {
    if (name.rfind("libtarn.", 0) != 0 && name.rfind("libdeal", 0) != 0)
      continue;
    if (void *loaded = dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD)) {
      dlclose(loaded);
      continue;
    }
    const bool is_debug = deal_ii_flavour() == "Debug";
    const bool wants_debug = name.find(".g.") != std::string::npos;
    throw InputError(fmt::format(
        "{} was built for {}, {}. This is Tarn {} on deal.II {}, in {}. Build the plugin against "
        "it, with -DCMAKE_BUILD_TYPE={}.",
        path, in_quotes(name),
        wants_debug == is_debug ? "another version"
        : wants_debug           ? "a Debug library"
                                : "a Release library",
        TARN_VERSION, deal_ii_version(), deal_ii_flavour(), deal_ii_flavour()));
  }
}

} // namespace

void Plugins::add(Entry entry) {
  for (const Entry &other : known)
    if (plugin_kind_of(other) == plugin_kind_of(entry) &&
        normalise(other.name) == normalise(entry.name))
      throw InputError(fmt::format("two {} plugins are named {}. Rename one.",
                                   plugin_kind_of(entry), in_quotes(entry.name)));
  known.push_back(std::move(entry));
}

void load_plugin_library(const std::string &path, Plugins &plugins) {
  require_file(path);
  require_same_libraries(path);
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
