#include "case/plugin_call.h"

#include "text/file_source.h"
#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>

namespace tarn {
namespace {

/// Returns the name that `part` sets, unless it belongs to the `value` before it. Otherwise it is
/// empty.
std::string parameter_set_by(const std::string &part, const std::string &value) {
  const std::size_t equals = part.find('=');
  std::string name = normalise(part.substr(0, equals));
  const auto is_letter = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == ' ' || c == '_';
  };
  if (equals == std::string::npos || part[equals + 1] == '=' ||
      !std::all_of(name.begin(), name.end(), is_letter))
    return "";
  const std::string kind = split_kind(value).first;
  const std::vector<std::string> &options = FileSource::option_names();
  // A plugin may well have a level of its own, and only NetCDF has use for the option.
  if (kind != "plugin" && name == "level" && normalise(value).find(".nc") == std::string::npos)
    return name;
  if (kind == "plugin" ? name != "from" && name != "to"
                       : value.find(':') != std::string::npos &&
                             std::count(options.begin(), options.end(), name) > 0)
    return "";
  return name;
}

} // namespace

void require_shallow(const std::string &text) {
  constexpr long most = 32;
  if (std::count(text.begin(), text.end(), ':') > most)
    throw InputError(fmt::format(
        "{} has more than {} colons, which is the limit. Separate layers by semicolons.",
        in_quotes(text), most));
}

bool names_file(const std::string &kind) {
  return kind == "file" || kind == "polygons";
}

std::pair<std::string, std::string> split_kind(const std::string &text) {
  const std::size_t colon = text.find(':');
  return {normalise(text.substr(0, colon)),
          colon == std::string::npos ? "" : trim(text.substr(colon + 1))};
}

PluginCall::PluginCall(const std::string &text) {
  require_shallow(text);
  const auto [kind, rest] = split_kind(text);
  if (names_file(kind)) {
    name = kind;
    if (!rest.empty())
      first = rest;
    return;
  }
  if (kind != "plugin") {
    read_short_form(text);
    return;
  }
  const std::vector<std::string> parts = split(rest, ',');
  name = parts.empty() ? "" : normalise(parts[0]);
  for (std::size_t n = 1; n < parts.size(); ++n) {
    const std::size_t equals = parts[n].find('=');
    if (equals == std::string::npos)
      throw InputError(in_quotes(parts[n]) +
                       " sets no parameter. Write plugin: NAME, a=1, b=2, and put a value that "
                       "holds a comma in double quotes.");
    add(normalise(parts[n].substr(0, equals)), parts[n].substr(equals + 1));
  }
}

void PluginCall::add(const std::string &parameter, const std::string &value) {
  if (!named.emplace(parameter, unquote(trim(value))).second)
    throw InputError("the parameter " + in_quotes(parameter) + " is given twice. Keep one.");
}

void PluginCall::read_short_form(const std::string &text) {
  const std::vector<std::string> parts = split(text, ',');
  std::vector<std::pair<std::string, std::string>> values = {
      split_kind(parts.empty() ? "" : parts[0])};
  for (std::size_t n = 1; n < parts.size(); ++n)
    if (const std::string parameter = parameter_set_by(parts[n], values.back().second);
        !parameter.empty())
      values.emplace_back(parameter, parts[n].substr(parts[n].find('=') + 1));
    else if (values.size() > 1 || parts[0].find(':') != std::string::npos)
      values.back().second += ", " + parts[n];
    else
      throw InputError(fmt::format("{} sets no parameter of {}. Write NAME: VALUE, a=1, b=2.",
                                   in_quotes(parts[n]), in_quotes(parts[0])));

  name = values[0].first;
  if (!values[0].second.empty())
    first = values[0].second;
  for (std::size_t n = 1; n < values.size(); ++n)
    add(values[n].first, values[n].second);
}

} // namespace tarn
