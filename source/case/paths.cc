#include "case/plugin_call.h"

#include "text/file_source.h"
#include "text/text.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/ranges.h>

namespace tarn {
namespace {

std::string change_item(const std::string &text, const PathChange &change) {
  // In an expression a colon comes only after a question mark.
  if (text.find(':') >= text.find('?'))
    return text;
  require_shallow(text);
  const auto [kind, rest] = split_kind(text);
  if (names_file(kind)) {
    const FileSource source(rest);
    std::string changed = kind + ": " + quote_if_needed(change(source.path).string());
    for (const std::string &option : split(source.options, ','))
      if (normalise(option.substr(0, option.find('='))) == "classes")
        changed += ", classes=" + quote_if_needed(change(source.classes).string());
      else if (!option.empty())
        changed += ", " + option;
    return changed;
  }
  if (to_number(kind))
    return kind + ": " + change_item(rest, change);

  const PluginCall call(text);
  std::string changed = (kind == "plugin" ? "plugin: " : "") + call.name;
  bool has_changed = false;
  const auto changed_value = [&](const std::string &value) {
    std::string result = change_paths(value, change);
    has_changed = has_changed || result != value;
    return result;
  };
  if (call.first)
    changed += ": " + changed_value(*call.first);
  for (const auto &[name, value] : call.named)
    changed += fmt::format(", {}={}", name, quote_if_needed(changed_value(value)));
  return has_changed ? changed : text;
}

} // namespace

std::string change_paths(const std::string &text, const PathChange &change) {
  std::vector<std::string> items = split_items(text);
  for (std::string &item : items)
    item = change_item(item, change);
  return fmt::to_string(fmt::join(items, "; "));
}

std::size_t find_file(const std::string &item) {
  std::size_t start = 0;
  for (int labels = 0; labels < 2; ++labels) {
    const auto [kind, rest] = split_kind(item.substr(start));
    if (kind == "file" && !rest.empty() && !to_number(split(rest, ',')[0]))
      return item.find_first_not_of(' ', start);
    start = item.find(':', start) + 1;
  }
  return std::string::npos;
}

std::string quote_if_needed(const std::string &text) {
  if (text.find_first_of(",;()\"") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

} // namespace tarn
