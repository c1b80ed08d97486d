#include "input/field_reader.h"

#include "input/function_field.h"
#include "input/plugin_arguments.h"
#include "input/plugins.h"
#include "input/raster.h"
#include "input/raster_file.h"
#include "input/text.h"

#include <set>

namespace tarn {
namespace {

Field open_file(const PluginSetup &setup) {
  static const std::set<std::string> raster_endings = {".asc", ".xyz", ".tif", ".tiff", ".nc",
                                                       ".grd", ".vrt", ".tt1", ".tt2",  ".tt3"};
  const FileSource source(setup.text("name"));
  require_file(source.path);
  if (RasterFile::recognises(source.path) ||
      raster_endings.count(normalise(source.path.extension().string())) > 0)
    return Field(make_raster(source));
  const Table table(source.path);
  const Abscissa unnamed = dynamic_cast<const PluginArguments &>(setup).unnamed;
  return Field(lists_points(table) ? make_raster(source) : make_curve(table, source, unnamed));
}

} // namespace

FieldReader::FieldReader(const Parameters &parameters)
    : plugins(parameters.plugins), given(parameters),
      constants(blaming("Constants", [&] { return parse_constants(parameters.constants); })) {
  blaming("Plugins", [&] {
    plugins.add({"file",
                 "A raster, a profile or a series.",
                 {{"name", "", "The file, then its options."}},
                 open_file});
    for (const std::string &library : parameters.plugin_libraries)
      load_plugin_library(library, plugins);
  });
}

void FieldReader::set_domain(const Lattice &domain) {
  lattice = domain;
  for (const KeyedField &early : std::exchange(unfitted, {}))
    blaming(early.key, [&] { early.field->fit(domain, given.time.end.value_or(0)); });
}

KeyedField FieldReader::read(const std::string &key, const Field &field, Abscissa unnamed) const {
  return blaming(key, [&] {
    KeyedField result = {key, open(key, field, unnamed)};
    if (result && lattice)
      result.field->fit(*lattice, given.time.end.value_or(0));
    else if (result)
      unfitted.push_back(result);
    return result;
  });
}

std::shared_ptr<ScalarField> FieldReader::open(const std::string &key, const Field &field,
                                               Abscissa unnamed) const {
  if (const auto *function = std::get_if<Field::Function<1>>(&field.content))
    return make_function_field<1>(*function);
  if (const auto *function = std::get_if<Field::Function<2>>(&field.content))
    return make_function_field<2>(*function);
  if (field.text() == nullptr)
    return std::get<std::shared_ptr<ScalarField>>(field.content);
  const std::string &text = *field.text();
  if (trim(text).empty())
    return nullptr;
  // In an expression a colon comes only after a question mark.
  if (text.find(':') < text.find('?'))
    return open(key, make_plugin<Field>(*this, key, text, {}, unnamed), unnamed);
  return make_expression(text, constants);
}

double FieldReader::constant(const std::string &text) const {
  return evaluate_constant(text, constants);
}

const Plugins::Entry &FieldReader::find_plugin(std::size_t kind, const std::string &name) const {
  std::vector<std::string> names;
  for (const Plugins::Entry &entry : plugins.entries()) {
    if (entry.make.index() == kind && normalise(entry.name) == name)
      return entry;
    if (entry.make.index() == kind)
      names.push_back(entry.name);
  }
  throw InputError(std::string("the ") + plugin_kinds[kind] + " " + in_quotes(name) +
                   " is unknown. " + (names.empty() ? "" : suggest(name, names) + " ") +
                   "A plugin's library goes in the key Plugins.");
}

} // namespace tarn
