#include "case/plugin_arguments.h"

#include "text/text.h"

#include <fmt/core.h>

#include <mutex>

namespace tarn {

PluginArguments::PluginArguments(const FieldReader &reader, std::string key,
                                 const Plugins::Entry &entry, const PluginCall &call,
                                 const Field &first, Abscissa unnamed, Measure measure)
    : reader(reader), key(std::move(key)), unnamed(unnamed), measure(std::move(measure)),
      plugin(normalise(entry.name)) {
  std::vector<std::string> names;
  for (const Plugins::Parameter &parameter : entry.parameters) {
    names.push_back(normalise(parameter.name));
    values[names.back()] = parameter.default_value;
  }
  const bool has_first = call.first || !first.empty();
  if (names.empty() && (has_first || !call.named.empty()))
    throw InputError(in_quotes(entry.name) + " takes no value. Remove all after its name.");
  if (has_first)
    values[names[0]] = call.first ? Field(*call.first) : first;
  for (const auto &[name, value] : call.named) {
    // In "flow: 100, units=cfs" it is an option of the first value.
    if (name == "units" && values.count(name) == 0 && call.first) {
      values[names[0]] = *call.first + ", units=" + value;
      continue;
    }
    if (values.count(name) == 0)
      throw InputError(fmt::format("{} has no parameter {}. {}", in_quotes(entry.name),
                                   in_quotes(name), suggest(name, names)));
    values[name] = value;
  }
  for (std::size_t n = 0; n < names.size(); ++n)
    if (values[names[n]].empty())
      throw InputError(fmt::format("{0} needs its {1}: {2} Write \"{3}\".", in_quotes(entry.name),
                                   names[n], entry.parameters[n].meaning,
                                   n == 0 ? entry.name + ": VALUE"
                                          : "plugin: " + entry.name + ", " + names[n] + "=VALUE"));
}

const Field &PluginArguments::find(const std::string &name) const {
  const auto value = values.find(normalise(name));
  if (value == values.end())
    throw InputError("the plugin asks for " + in_quotes(name) + ", which it did not register.");
  return value->second;
}

std::string PluginArguments::text(const std::string &name) const {
  if (const std::string *given = find(name).text())
    return *given;
  throw InputError(in_quotes(name) + " cannot be a function. Give it as text.");
}

double PluginArguments::number(const std::string &name) const {
  return reader.constant(text(name));
}

KeyedField PluginArguments::read(const std::string &name, Abscissa first_column) const {
  Measure own = measure_of(plugin + ": " + normalise(name));
  own.is_terrain = own.is_terrain || measure.is_terrain;
  own.follows_time = measure.follows_time;
  return reader.read(key, find(name), first_column, own);
}

PluginSetup::FieldValues PluginArguments::field(const std::string &name) const {
  const KeyedField opened = read(name, unnamed);
  // Sources are called from several threads, and a field keeps scratch values.
  return [opened, mutex = std::make_shared<std::mutex>()](const Position &position, double time) {
    const std::lock_guard lock(*mutex);
    return opened(position, time);
  };
}

KeyedField keyed_field(const PluginSetup &setup, const std::string &name, Abscissa unnamed) {
  return PluginArguments::of(setup).read(name, unnamed);
}

KeyedField series(const PluginSetup &setup, const std::string &name, Abscissa unnamed) {
  KeyedField field = keyed_field(setup, name, unnamed);
  if (field.depends_on_position() && PluginArguments::of(setup).find(name).text() != nullptr)
    throw InputError("the " + name + " is a total, and cannot depend on x or y. Remove them.");
  return field;
}

} // namespace tarn
