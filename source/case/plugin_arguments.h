#pragma once

#include "case/field_reader.h"
#include "case/plugin_call.h"
#include "case/plugins.h"

namespace tarn {

/// The values of one plugin's parameters, checked against those that it registered.
class PluginArguments final : public PluginSetup {
public:
  /// `first`, unless it is empty, is the value of the first parameter.
  PluginArguments(const FieldReader &reader, std::string key, const Plugins::Entry &entry,
                  const PluginCall &call, const Field &first, Abscissa unnamed, Measure measure);

  /// Tarn's own plugins are made from nothing else.
  static const PluginArguments &of(const PluginSetup &setup) {
    return static_cast<const PluginArguments &>(setup);
  }

  std::string text(const std::string &name) const override;
  double number(const std::string &name) const override;
  FieldValues field(const std::string &name) const override;
  const Parameters &parameters() const override { return reader.parameters(); }

  const FieldReader &reader;
  std::string key;
  Abscissa unnamed;
  Measure measure; // of the field that the plugin makes, if it makes one

  /// Reads a parameter as a field, in the unit that measures.cc lists for it.
  KeyedField read(const std::string &name, Abscissa first_column) const;
  const Field &find(const std::string &name) const;

private:
  std::string plugin;
  std::map<std::string, Field> values;
};

/// Gives Tarn's own plugins a parameter, with all that is known of its field.
KeyedField keyed_field(const PluginSetup &setup, const std::string &name,
                       Abscissa unnamed = Abscissa::time);

/// Does the same for a total, which must not depend on the position.
KeyedField series(const PluginSetup &setup, const std::string &name,
                  Abscissa unnamed = Abscissa::time);

/// Makes the plugin that a PluginCall or its text names. `Product` is one of the results of a
/// Plugins::Factory.
template <typename Product, typename Call>
Product make_plugin(const FieldReader &reader, const std::string &key, const Call &text_or_call,
                    const Field &first = {}, Abscissa unnamed = Abscissa::time,
                    const Measure &measure = {}) {
  using Factory = Plugins::Factory<Product>;
  return blaming(key, [&] {
    const PluginCall call(text_or_call);
    const std::size_t kind = decltype(Plugins::Entry::make)(Factory()).index();
    const Plugins::Entry &entry = reader.find_plugin(plugin_kinds[kind], call.name);
    return std::get<Factory>(entry.make)(
        PluginArguments(reader, key, entry, call, first, unnamed, measure));
  });
}

} // namespace tarn
