#include "case/geometry.h"

#include "case/field_reader.h"
#include "case/place_table.h"
#include "gis/vector_file.h"
#include "text/text.h"

#include <fmt/format.h>

#include <cmath>

namespace tarn {
namespace {

/// Rows with the same name, one after the other, are the corners of one line.
PlaceFile read_place_table(const FileSource &source, const Frame &frame, int dim) {
  source.allow_only({"column", "crs", "decimal"}, "a list of places");
  const Table table(source, frame.rules.edition() == ReadingRules::Edition::first
                                ? Table::Rows::values
                                : Table::Rows::places);
  note_bare_names(table, frame);
  std::array<std::optional<std::size_t>, 2> columns = coordinate_columns(table.names());
  const auto size = static_cast<std::size_t>(dim);
  if (table.names().empty() && table.n_columns() >= size && table.n_columns() <= size + 1) {
    const std::size_t first =
        table.kind(table.n_columns() - 1) == CellKind::text ? 0 : table.n_columns() - size;
    columns = {first, first + 1};
  }
  if (!columns[0] || (dim == 2 && !columns[1]))
    throw InputError(
        fmt::format("{} does not say which columns hold the places. Give it the header "
                    "name,x{}.",
                    table.name(), dim == 2 ? ",y" : ""));
  std::optional<std::size_t> label =
      source.column.empty() ? name_column(table.names()) : table.find_column(source.column);
  for (std::size_t c = 0; c < table.n_columns() && !label; ++c)
    if (table.kind(c) == CellKind::text ||
        (table.names().empty() && c != columns[0] && (dim == 1 || c != columns[1])))
      label = c;

  PlaceFile file;
  const Cells words = table.words(*columns[0]);
  file.system = !source.crs.empty()                    ? CoordinateSystem::named(source.crs)
                : !words.empty() && words[0][0] == 'l' ? CoordinateSystem::named("degrees")
                                                       : CoordinateSystem();
  Position unit = {1, 1};
  for (int a = 0; a < dim; ++a)
    unit[a] = coordinate_factor(table, *columns[a], file.system, frame);

  const std::size_t count = label ? count_places(table, *label, frame) : table.n_rows();
  for (std::size_t row = 0; row < count; ++row) {
    Position point = {0, 0};
    for (int a = 0; a < dim; ++a)
      point[a] = table.coordinate(row, *columns[a], a) * unit[a];
    const std::string name = label ? table.text(row, *label) : std::to_string(row + 1);
    if (name.empty())
      throw InputError(table.place(row) + ": the row has no name. Fill it in.");
    if (file.places.empty() || file.places.back().name != name)
      file.places.push_back({name, {}});
    file.places.back().points.push_back(point);
  }
  return file;
}

std::vector<Place> read_places(const std::vector<Parameters::Place> &listed,
                               const std::vector<std::string> &files, const Frame &frame, int dim) {
  std::vector<Place> places;
  for (const auto &[name, numbers] : listed) {
    if (numbers.empty() || numbers.size() % dim != 0)
      throw InputError(
          fmt::format("{} has {} coordinates, but the case is {}D. Give {} for each point.",
                      in_quotes(name), numbers.size(), dim, dim == 2 ? "x, y" : "x"));
    places.push_back({name, {}});
    for (std::size_t n = 0; n < numbers.size(); n += dim)
      places.back().points.push_back(frame.from_map({numbers[n], dim == 2 ? numbers[n + 1] : 0}));
  }
  for (const std::string &text : files) {
    const FileSource source(text);
    require_file(source.path);
    if (source.scale != 1 || source.offset != 0 || !source.units.empty())
      throw InputError("scale=, offset= and units= do not move places. Remove them, or give crs=.");
    PlaceFile file =
        is_place_table(source) ? read_place_table(source, frame, dim) : read_features(source);
    const Transform transform = transform_of(source, file.system, file.places[0].points[0], frame);
    for (Place &place : file.places) {
      for (Position &point : place.points)
        point = transform.from_file(point);
      places.push_back(std::move(place));
    }
  }
  std::set<std::string> names;
  for (const Place &place : places)
    if (!names.insert(place.name).second)
      throw InputError("two are named " + in_quotes(place.name) + ". Rename one.");
  return places;
}

} // namespace

bool is_place_table(const FileSource &source) {
  // To tell, GDAL would open the file with one driver after another.
  return normalise(source.path.extension().string()) == ".csv" ||
         !VectorFile::recognises(source.path);
}

void note_bare_names(const Table &table, const Frame &frame) {
  for (const auto &[place, name] : table.bare_names())
    frame.notes.push_back(fmt::format("{}: {} has no x, and is taken for a note. If it is a place, "
                                      "fill the row in.",
                                      place, in_quotes(name)));
}

std::size_t count_places(const Table &table, std::size_t label, const Frame &frame) {
  std::size_t count = table.n_rows();
  while (count > 1 && names_a_summary(table.text(count - 1, label)) &&
         !frame.rules.keeps_first_for(table.name())) {
    --count;
    frame.notes.push_back(fmt::format("{}: the last row sums up the others, and is left out. If it "
                                      "is a place, rename it.",
                                      table.place(count)));
  }
  return count;
}

double coordinate_factor(const Table &table, std::size_t column, const CoordinateSystem &system,
                         const Frame &frame) {
  const CoordinateSystem &used = system.is_known() ? system : frame.map();
  if (used.is_geographic)
    return 1;
  // A header's "ft" is the map's foot, whichever that is.
  const double ratio = length_unit_of(table, column).value_or(used.unit) / used.unit;
  return std::abs(ratio - 1) > 1e-4 && !frame.rules.keeps_first_for(table.name()) ? ratio : 1;
}

Transform transform_of(const FileSource &source, const CoordinateSystem &system,
                       const Position &first, const Frame &frame) {
  return frame.to_file(source.crs.empty() ? frame.believed(system, {first, first}) : system, first,
                       source.path.string());
}

OutputPlaces::OutputPlaces(const Parameters::Output &output, const Frame &frame, int dim)
    : gauges(blaming("Output/Gauges",
                     [&] { return read_places(output.gauges, output.gauge_files, frame, dim); })),
      sections(blaming("Output/Sections", [&] {
        return read_places(output.sections, output.section_files, frame, dim);
      })) {}

} // namespace tarn
