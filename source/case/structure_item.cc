#include "case/structure_item.h"

#include "text/text.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

/// Returns the option that a part between commas sets, or nothing.
std::string option_set_by(const std::string &part) {
  const std::size_t equals = part.find('=');
  const std::string name = normalise(part.substr(0, equals));
  const auto is_letter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return equals != std::string::npos && part[equals + 1] != '=' &&
                 std::all_of(name.begin(), name.end(), is_letter)
             ? name
             : "";
}

/// In an expression a colon comes only after a question mark.
bool is_open_call(const std::string &value) {
  return value.find(':') < value.find('?') && value[0] != '"';
}

} // namespace

StructureItem::StructureItem(const std::string &text) {
  const std::vector<std::string> labelled = split(text, ':');
  if (labelled.size() < 2 || labelled[0].empty() || split(labelled[0], ',').size() > 1)
    throw InputError(in_quotes(text) + " has no name. Write NAME: x, y, x, y, or file: NAME. Put "
                                       "a name with a comma, or a value with a semicolon, in "
                                       "double quotes.");
  std::string rest = text.substr(text.find(':', text.find(labelled[0]) + labelled[0].size()) + 1);
  const bool is_unnamed = find_file(text) == 0,
             is_file = is_unnamed || (labelled.size() > 2 && normalise(labelled[1]) == "file");
  if (!is_unnamed)
    name = unquote(labelled[0]);
  if (is_file && !is_unnamed)
    rest = split_kind(rest).second;

  const std::vector<std::string> &of_files = FileSource::option_names();
  for (const std::string &part : split(rest, ',')) {
    const std::string option = option_set_by(part);
    const bool is_of_a_file = std::count(of_files.begin(), of_files.end(), option) > 0,
               follows_call = !options.empty() && is_open_call(options.back().second);
    if (is_file && file.empty())
      file = part;
    else if (follows_call ? is_of_a_file || option.empty()
                          : !is_file && !options.empty() && option == "units")
      options.back().second += ", " + part;
    else if (is_file && is_of_a_file)
      file += ", " + part;
    else if (!option.empty())
      options.emplace_back(option, trim(part.substr(part.find('=') + 1)));
    else if (!is_file && options.empty())
      coordinates.push_back(part);
    else
      throw InputError(fmt::format(
          "{} in {} sets no option. Write options as NAME=VALUE with a decimal point, after the "
          "place, and put a semicolon before the next item.",
          in_quotes(part), in_quotes(text)));
  }
  for (auto &option : options)
    option.second = unquote(option.second);
}

std::string change_structure_paths(const std::string &text, const PathChange &change) {
  std::vector<std::string> items = split_items(text);
  for (std::string &written : items) {
    const StructureItem item(written);
    bool has_paths = !item.file.empty();
    std::string changed = has_paths ? change_paths("file: " + item.file, change)
                                    : fmt::to_string(fmt::join(item.coordinates, ", "));
    for (const auto &[option, value] : item.options) {
      const std::string moved = value.empty() ? value : change_paths(value, change);
      has_paths = has_paths || moved != value;
      changed += fmt::format(", {}={}", option, quote_if_needed(moved));
    }
    if (has_paths)
      written =
          item.name.empty() ? changed : fmt::format("{}: {}", split(written, ':')[0], changed);
  }
  return fmt::to_string(fmt::join(items, "; "));
}

} // namespace tarn
