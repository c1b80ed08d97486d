#include "case/field_reader.h"

#include "case/plugin_arguments.h"
#include "case/plugins.h"
#include "case/stack.h"
#include "case/timed_files.h"
#include "gis/vector_file.h"
#include "text/text.h"

#include <fmt/core.h>

namespace tarn {
namespace {

Field open_polygons(const PluginSetup &setup) {
  const auto &arguments = PluginArguments::of(setup);
  const FileSource source = arguments.reader.file_source(setup.text("name"));
  require_file(source.path);
  return Field(make_polygons(source, arguments.reader.frame_for_files(), arguments.measure));
}

Field open_file(const PluginSetup &setup) {
  static const std::set<std::string> raster_endings = {".asc", ".xyz", ".tif", ".tiff", ".nc",
                                                       ".grd", ".vrt", ".tt1", ".tt2",  ".tt3"};
  static const std::set<std::string> vector_endings = {".geojson", ".json", ".shp", ".kml",
                                                       ".gml",     ".dxf",  ".fgb"};
  static const std::set<std::string> table_endings = {".csv", ".tsv", ".txt",
                                                      ".dat", ".rdb", ".noos"};
  const auto &arguments = PluginArguments::of(setup);
  const FieldReader &reader = arguments.reader;
  const FileSource source = reader.file_source(setup.text("name"));
  require_file(source.path);
  if (const std::shared_ptr<ScalarField> slices = open_slices(source, arguments))
    return Field(slices);
  const std::string ending = normalise(source.path.extension().string());
  const auto raster = [&] {
    return Field(make_raster(source, reader.frame_for_files(), arguments.measure));
  };
  if (raster_endings.count(ending) > 0)
    return raster();
  if (vector_endings.count(ending) > 0 ||
      (table_endings.count(ending) == 0 && VectorFile::recognises(source.path)))
    return open_polygons(setup);
  if (RasterFile::recognises(source.path))
    return raster();
  const SampleTable table(source, arguments.unnamed, setup.parameters().time.start_date,
                          reader.frame().rules);
  if (source.totals != FileSource::Totals::no)
    return Field(open_totals(table, arguments));
  const std::size_t column = table.chosen_column();
  const bool is_mask = arguments.measure.sampling != Sampling::mean &&
                       !reader.frame().rules.keeps_first_for(source.path.string());
  const std::shared_ptr<ScalarField> curve =
      make_curve(reader.read_column(table, column, table.stored_values(column), arguments.measure),
                 source, is_mask);
  if (curve->depends_on_position())
    reader.note_use_of_metres(arguments.key);
  return Field(curve);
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

FieldReader::FieldReader(const Parameters &parameters, ReadingRules::Edition edition)
    : plugins(parameters.plugins), given(parameters),
      constants(blaming("Constants", [&] { return parse_constants(parameters.constants); })) {
  shared_frame->rules = ReadingRules(edition);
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
  return read(key, field, unnamed, measure_of(key));
}

KeyedField FieldReader::read(const std::string &key, const Field &field, Abscissa unnamed,
                             const Measure &measure) const {
  return blaming(key, [&] {
    KeyedField result = {key, open(key, field, unnamed, measure)};
    if (result && field.text() != nullptr && unnamed != Abscissa::stage)
      written.push_back({result, measure, *field.text()});
    if (result && lattice)
      result.field->fit(*lattice, given.time.end.value_or(0));
    else if (result)
      unfitted.push_back(result);
    return result;
  });
}

KeyedField FieldReader::read_steady(const Key &key) const {
  KeyedField result = read(key);
  if (result.depends_on_time())
    throw InputError(result.key,
                     "this field cannot change in time. Remove t from the expression, or name "
                     "the table's first column x.");
  return result;
}

KeyedField FieldReader::read_bed(const std::string &key, const Field &field,
                                 const std::optional<Lattice> &mesh) {
  shared_frame->site = {given.domain.lower_corner, given.domain.upper_corner, mesh};
  if (given.domain.geometry == Geometry::sphere)
    shared_frame->lay_on_sphere();
  KeyedField bed = read(key, field);
  if (bed)
    blaming(key, [&] { bed.field->lend_coordinates(*shared_frame); });
  return bed;
}

Samples FieldReader::read_column(const SampleTable &table, std::size_t column,
                                 const StoredValues &stored, const Measure &measure) const {
  const double unit =
      conversion_factor(stored, table.source, measure, frame(), lattice ? lattice->dim : 0);
  return table.read(column, frame().notes, unit);
}

std::shared_ptr<ScalarField> FieldReader::open(const std::string &key, const Field &field,
                                               Abscissa unnamed, const Measure &measure) const {
  if (const auto *function = std::get_if<Field::Function<1>>(&field.content))
    return make_function_field<1>(*function, measure.follows_time);
  if (const auto *function = std::get_if<Field::Function<2>>(&field.content))
    return make_function_field<2>(*function, measure.follows_time);
  if (field.text() == nullptr)
    return std::get<std::shared_ptr<ScalarField>>(field.content);
  if (!is_stack(*field.text()))
    return open_text(key, *field.text(), unnamed, measure);
  const auto open_layer = [&](const std::string &layer, const Measure &own) {
    return open_text(key, layer, unnamed, own);
  };
  return make_stack(*field.text(), measure, open_layer, constants, shared_frame);
}

std::shared_ptr<ScalarField> FieldReader::open_text(const std::string &key, const std::string &text,
                                                    Abscissa unnamed,
                                                    const Measure &measure) const {
  if (trim(text).empty())
    return nullptr;
  // In an expression a colon comes only after a question mark.
  if (text.find(':') < text.find('?'))
    return open(key, make_plugin<Field>(*this, key, text, {}, unnamed, measure), unnamed, measure);
  std::shared_ptr<ScalarField> expression = make_expression(
      with_unit_applied(text, measure), constants, unnamed == Abscissa::stage ? "stage" : "t");
  if (expression->depends_on_position())
    note_use_of_metres(key);
  return expression;
}

/// Turns "36, units=mm/h" into an expression.
std::string FieldReader::with_unit_applied(const std::string &expression,
                                           const Measure &measure) const {
  const std::vector<std::string> parts = split(expression, ',');
  const std::size_t equals = parts.back().find('=');
  if (parts.size() != 2 || equals == std::string::npos ||
      normalise(parts[1].substr(0, equals)) != "units")
    return expression;
  return fmt::format("({})*{}", parts[0],
                     factor_of_option(unquote(trim(parts[1].substr(equals + 1))), measure,
                                      lattice ? lattice->dim : 0));
}

FileSource FieldReader::file_source(const std::string &text) const {
  return FileSource(text, [this](const std::string &expression) { return constant(expression); });
}

double FieldReader::constant(const std::string &text) const {
  return evaluate_constant(text, constants);
}

const Plugins::Entry &FieldReader::find_plugin(std::string_view kind,
                                               const std::string &name) const {
  std::vector<std::string> names;
  for (const Plugins::Entry &entry : plugins.entries()) {
    if (plugin_kind_of(entry) == kind && normalise(entry.name) == name)
      return entry;
    if (plugin_kind_of(entry) == kind)
      names.push_back(entry.name);
  }
  throw InputError("the " + std::string(kind) + " " + in_quotes(name) + " is unknown. " +
                   (names.empty() ? "" : suggest(name, names) + " ") +
                   "A plugin's library goes in the key Plugins.");
}

} // namespace tarn
