#include "input/plugin_call.h"

#include "input/text.h"

#include <tarn/exceptions.h>

namespace tarn {

std::pair<std::string, std::string> split_kind(const std::string &text) {
  const std::size_t colon = text.find(':');
  return {normalise(text.substr(0, colon)),
          colon == std::string::npos ? "" : trim(text.substr(colon + 1))};
}

PluginCall::PluginCall(const std::string &text) {
  const auto [kind, rest] = split_kind(text);
  if (kind != "plugin") {
    name = kind;
    if (!rest.empty())
      first = rest;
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
    const std::string parameter = normalise(parts[n].substr(0, equals));
    if (!named.emplace(parameter, unquote(trim(parts[n].substr(equals + 1)))).second)
      throw InputError("the parameter " + in_quotes(parameter) + " is given twice. Keep one.");
  }
}

} // namespace tarn
