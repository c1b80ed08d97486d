#include "input/paths.h"

#include "input/file_source.h"
#include "input/plugin_call.h"
#include "input/text.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

namespace tarn {

std::string change_paths(const std::string &text, const PathChange &change) {
  // Each round strips a boundary's id or kind.
  for (std::size_t start = 0, colon = text.find(':'); colon != std::string::npos;
       start = colon + 1, colon = text.find(':', start)) {
    const std::string kind = normalise(text.substr(start, colon - start));
    const std::string lead = text.substr(0, colon + 1) + " ";
    if (kind == "file") {
      const FileSource source(text.substr(colon + 1));
      return lead + quote_if_needed(change(source.path).string()) + source.options;
    }
    if (kind == "plugin") {
      const PluginCall call(text.substr(start));
      std::string changed = lead + call.name;
      for (const auto &[name, value] : call.named)
        changed += fmt::format(", {}={}", name, quote_if_needed(change_paths(value, change)));
      return changed;
    }
  }
  return text;
}

std::string change_paths_in_list(const std::string &text, const PathChange &change) {
  std::vector<std::string> items = split(text, ';');
  for (std::string &item : items)
    item = change_paths(item, change);
  return fmt::to_string(fmt::join(items, "; "));
}

std::string quote_if_needed(const std::string &text) {
  if (text.find_first_of(",;()\"") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

} // namespace tarn
