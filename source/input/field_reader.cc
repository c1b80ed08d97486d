#include "input/field_reader.h"

#include "input/function_field.h"
#include "input/plugin_arguments.h"
#include "input/plugins.h"
#include "input/polygons.h"
#include "input/raster.h"
#include "input/raster_file.h"
#include "input/stack.h"
#include "input/text.h"
#include "input/vector_file.h"

#include <fmt/core.h>

#include <cmath>
#include <set>

namespace tarn {
namespace {

bool holds_heights(const std::string &key) {
  return key == "Physics/Bed" || key == "Initial state/Surface" || key == "Initial state/Depth" ||
         key == "Exact solution/Surface";
}

Field open_polygons(const PluginSetup &setup) {
  const FileSource source(setup.text("name"));
  require_file(source.path);
  return Field(make_polygons(source, reader_of(setup).frame_for_files()));
}

Field open_file(const PluginSetup &setup) {
  static const std::set<std::string> raster_endings = {".asc", ".xyz", ".tif", ".tiff", ".nc",
                                                       ".grd", ".vrt", ".tt1", ".tt2",  ".tt3"};
  static const std::set<std::string> vector_endings = {".geojson", ".json", ".shp", ".kml",
                                                       ".gml",     ".dxf",  ".fgb"};
  static const std::set<std::string> table_endings = {".csv", ".tsv", ".txt",
                                                      ".dat", ".rdb", ".noos"};
  const auto &arguments = dynamic_cast<const PluginArguments &>(setup);
  const FileSource source(setup.text("name"));
  require_file(source.path);
  const std::string ending = normalise(source.path.extension().string());
  const auto raster = [&] {
    return Field(
        make_raster(source, arguments.reader.frame_for_files(), holds_heights(arguments.key)));
  };
  if (raster_endings.count(ending) > 0)
    return raster();
  if (vector_endings.count(ending) > 0 ||
      (table_endings.count(ending) == 0 && VectorFile::recognises(source.path)))
    return open_polygons(setup);
  if (RasterFile::recognises(source.path))
    return raster();
  const SampleTable table(source, arguments.unnamed, setup.parameters().time.start_date);
  return Field(
      make_curve(table.read(table.chosen_column(), arguments.reader.frame().notes), source));
}

} // namespace

double KeyedField::checked(const Position &position, double time, const Lattice &lattice) const {
  const double value = (*this)(position, time);
  if (std::isinf(value) || (std::isnan(value) && !is_sampled()))
    throw InputError(key, fmt::format("the value is not finite at {}{}. Look for a division by 0, "
                                      "or a root or logarithm of a negative number.",
                                      time > 0 ? fmt::format("t = {:.8g} s, ", time) : "",
                                      lattice.describe(position)));
  return value;
}

std::vector<KeyedField> KeyedField::copies_for(int threads) const {
  std::vector<KeyedField> copies = {*this};
  for (int n = 1; field && n < threads; ++n)
    if (auto copy = field->copy_for_thread())
      copies.push_back({key, std::move(copy)});
  return copies;
}

FieldReader::FieldReader(const Parameters &parameters)
    : plugins(parameters.plugins), given(parameters),
      constants(blaming("Constants", [&] { return parse_constants(parameters.constants); })) {
  blaming("Plugins", [&] {
    plugins.add({"file",
                 "A raster, polygons, a profile or a series.",
                 {{"name", "", "The file, then its options."}},
                 open_file});
    plugins.add({"polygons",
                 "Polygons in a file that looks like a table.",
                 {{"name", "", "The file, then its options."}},
                 open_polygons});
    const std::size_t own = plugins.entries().size();
    for (const std::string &library : parameters.plugin_libraries)
      load_plugin_library(library, plugins);
    loaded_plugins.assign(plugins.entries().begin() + own, plugins.entries().end());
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

KeyedField FieldReader::read_steady(const std::string &key, const Field &field) const {
  KeyedField result = read(key, field);
  if (result.depends_on_time())
    throw InputError(key, "this field cannot change in time. Remove t from the expression, or name "
                          "the table's first column x.");
  return result;
}

KeyedField FieldReader::read_bed(const std::string &key, const Field &field) {
  KeyedField bed = read(key, field);
  if (bed)
    blaming(key, [&] { bed.field->lend_coordinates(*shared_frame); });
  return bed;
}

std::shared_ptr<ScalarField> FieldReader::open(const std::string &key, const Field &field,
                                               Abscissa unnamed) const {
  if (const auto *function = std::get_if<Field::Function<1>>(&field.content))
    return make_function_field<1>(*function);
  if (const auto *function = std::get_if<Field::Function<2>>(&field.content))
    return make_function_field<2>(*function);
  if (field.text() == nullptr)
    return std::get<std::shared_ptr<ScalarField>>(field.content);
  if (!is_stack(*field.text()))
    return open_text(key, *field.text(), unnamed);
  const auto open_layer = [&](const std::string &layer) { return open_text(key, layer, unnamed); };
  return make_stack(*field.text(), open_layer, shared_frame, holds_heights(key));
}

std::shared_ptr<ScalarField> FieldReader::open_text(const std::string &key, const std::string &text,
                                                    Abscissa unnamed) const {
  if (trim(text).empty())
    return nullptr;
  // In an expression a colon comes only after a question mark.
  if (text.find(':') < text.find('?'))
    return open(key, make_plugin<Field>(*this, key, text, {}, unnamed), unnamed);
  return make_expression(text, constants, unnamed == Abscissa::stage ? "stage" : "t");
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
