#pragma once

#include "input/field_reader.h"
#include "input/plugin_call.h"

namespace tarn {

/// The values of one plugin's parameters, checked against those that it registered.
class PluginArguments final : public PluginSetup {
public:
  /// `first`, unless it is empty, is the value of the first parameter.
  PluginArguments(const FieldReader &reader, std::string key, const Plugins::Entry &entry,
                  const PluginCall &call, const Field &first, Abscissa unnamed);

  std::string text(const std::string &name) const override;
  double number(const std::string &name) const override;
  FieldValues field(const std::string &name) const override;
  const Parameters &parameters() const override { return reader.parameters(); }

  const FieldReader &reader;
  std::string key;
  Abscissa unnamed;

private:
  const Field &find(const std::string &name) const;

  std::map<std::string, Field> values;
};

/// Makes the plugin that `text` names. `Product` is one of the results of a Plugins::Factory.
template <typename Product>
Product make_plugin(const FieldReader &reader, const std::string &key, const std::string &text,
                    const Field &first = {}, Abscissa unnamed = Abscissa::time) {
  using Factory = Plugins::Factory<Product>;
  return blaming(key, [&] {
    const PluginCall call(text);
    const std::size_t kind = decltype(Plugins::Entry::make)(Factory()).index();
    const Plugins::Entry &entry = reader.find_plugin(kind, call.name);
    return std::get<Factory>(entry.make)(PluginArguments(reader, key, entry, call, first, unnamed));
  });
}

} // namespace tarn
