#include "case/structure.h"

#include "case/bindings.h"
#include "text/text.h"

#include <fmt/format.h>

namespace tarn {

void Structure::refuse(const std::string &cause) const {
  throw InputError(key, fmt::format("the {} {}{} {}", kind, in_quotes(name),
                                    origin.empty() ? "" : " (" + origin + ")", cause));
}

std::optional<double> Structure::optional_number(const std::string &option,
                                                 const FieldReader &reader) const {
  const auto given = options.find(option);
  if (given == options.end())
    return std::nullopt;
  if (const std::optional<double> plain = to_number(given->second))
    return plain;
  try {
    return reader.constant(given->second);
  } catch (const InputError &) {
    refuse(fmt::format("has {}={}. Give a number, or an expression of Constants.", option,
                       in_quotes(given->second)));
  }
}

double Structure::number(const std::string &option, const FieldReader &reader) const {
  const std::optional<double> value = optional_number(option, reader);
  if (!value)
    refuse(fmt::format("has no {0}. Add \", {0}=\".", option));
  return *value;
}

std::vector<Structure> read_structures(const FieldReader &reader, const std::string &key,
                                       const std::string &kind, const std::string &text,
                                       const std::vector<std::string> &options) {
  std::vector<Structure> all;
  for (const std::string &item : split_items(text)) {
    const std::size_t colon = item.find(':');
    const PluginCall call = blaming(key, [&] { return PluginCall("item" + item.substr(colon)); });
    Structure &one = all.emplace_back(
        Structure{key, kind, unquote(trim(item.substr(0, colon))), "", {}, {}, call.named});
    for (const auto &[option, value] : one.options)
      if (std::count(options.begin(), options.end(), option) == 0)
        one.refuse("has the unknown option " + in_quotes(option) + ". " + suggest(option, options));
    const std::vector<std::string> numbers = split(call.first.value_or(""), ',');
    const std::size_t dim = reader.domain().dim;
    for (std::size_t n = 0; n + dim <= numbers.size(); n += dim)
      one.points.push_back(reader.frame().from_map(
          {reader.constant(numbers[n]), dim == 2 ? reader.constant(numbers[n + 1]) : 0}));
  }
  return all;
}

Key::Binding bind_structures(std::string &member) {
  return bind::text(member);
}

} // namespace tarn
