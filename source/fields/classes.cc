#include "fields/classes.h"

#include "text/table.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/ranges.h>

#include <cmath>

namespace tarn {
namespace {

/// A class as it is compared: 11, 011 and 11.0 are one, and so are Forest and forest.
std::string class_key(const std::string &text) {
  const std::optional<double> number = to_number(trim(text));
  return number ? fmt::to_string(*number + 0.0) : normalise(text);
}

Table open_class_table(const FileSource &source) {
  if (source.value)
    throw InputError("value= and classes= both say what " + source.path.string() +
                     " sets. Keep one.");
  require_file(source.classes);
  FileSource own = source;
  own.path = source.classes;
  return Table(own);
}

/// Finds the columns of a table of classes.
class ClassTable {
public:
  explicit ClassTable(const FileSource &source) : source(source), table(open_class_table(source)) {}

  const Cells &names() const { return table.names(); }

  /// Returns each class's value, or NaN if it has none. `attribute` names the map's classes, and
  /// `chosen` the column of values, if they are known.
  std::map<std::string, double> read(bool are_numbers, const std::string &attribute,
                                     const std::string &chosen, const Measure &measure,
                                     const Frame &frame, int dim) const {
    const std::size_t key = class_column(are_numbers, attribute);
    const std::size_t column = chosen.empty() ? value_column(key) : table.find_column(chosen);
    const auto sample = [&] {
      std::vector<double> all;
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        all.push_back(table.number(row, column).value_or(0));
      return all;
    };
    const double unit = conversion_factor({label_of(table, column, chosen.empty()), sample}, source,
                                          measure, frame, dim);
    std::map<std::string, double> values;
    for (std::size_t row = 0; row < table.n_rows(); ++row) {
      const double value = source.convert(table.number(row, column).value_or(NAN) * unit);
      const std::string name = are_numbers
                                   ? fmt::to_string(table.number(row, key).value_or(NAN) + 0.0)
                                   : class_key(table.text(row, key));
      if (name.empty() || (are_numbers && name == "nan"))
        throw InputError(table.place(row) + ": the row has no class. Fill it in.");
      if (const double first = values.emplace(name, value).first->second;
          first != value && !(std::isnan(first) && std::isnan(value)))
        throw InputError(fmt::format("{}: the class {} has another value above. Keep one.",
                                     table.place(row), in_quotes(name)));
    }
    return values;
  }

private:
  bool is_named(std::size_t column, const Cells &wanted) const {
    const Cells words = table.words(column);
    return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
           words.end();
  }

  /// Leaves out the numbers of the rows, which a GIS or a script adds.
  std::vector<std::size_t> number_columns() const {
    std::vector<std::size_t> all;
    for (std::size_t c = 0; c < table.n_columns(); ++c)
      if (table.kind(c) == CellKind::number)
        all.push_back(c);
    if (all.size() > 1 && all[0] == 0 && table.n_columns() > 2 && !names().empty() &&
        (names()[0].empty() || is_named(0, {"oid", "fid", "objectid", "rowid"})))
      all.erase(all.begin());
    return all;
  }

  std::size_t class_column(bool are_numbers, const std::string &attribute) const {
    std::vector<std::size_t> all = are_numbers ? number_columns() : std::vector<std::size_t>();
    for (std::size_t c = 0; c < table.n_columns() && !are_numbers; ++c)
      if (table.kind(c) != CellKind::number && table.kind(c) != CellKind::empty)
        all.push_back(c);
    if (all.size() < (are_numbers ? 2 : 1))
      throw InputError(fmt::format("the classes of {} are {}, and {} has no column of such beside "
                                   "one of values. Give it rows such as {},0.1.",
                                   source.path.string(), are_numbers ? "numbers" : "words",
                                   table.name(), are_numbers ? "42" : "forest"));
    for (const std::size_t c : all)
      if (c < names().size() && !attribute.empty() && normalise(names()[c]) == normalise(attribute))
        return c;
    // A last column such as "roughness of the class" holds the values.
    for (const std::size_t c : all)
      if (is_named(c, {"class", "code", "gridcode", "category"}) &&
          (c != all.back() || table.words(c).size() == 1))
        return c;
    return all[0];
  }

  std::size_t value_column(std::size_t classes) const {
    std::vector<std::size_t> all = number_columns();
    all.erase(std::remove(all.begin(), all.end(), classes), all.end());
    if (all.size() > 1 && !names().empty() && is_named(all[0], {"id", "code", "class"}))
      all.erase(all.begin());
    if (all.size() == 1)
      return all[0];
    Cells choices;
    for (const std::size_t c : all)
      choices.push_back(c < names().size() ? in_quotes(names()[c]) : std::to_string(c + 1));
    throw InputError(all.empty() ? table.name() + " has no column of values. Add one."
                                 : fmt::format("{} has several columns of values: {}. Choose one "
                                               "with \", column=\".",
                                               table.name(), fmt::join(choices, ", ")));
  }

  const FileSource &source;
  Table table;
};

} // namespace

VectorFile read_classed_polygons(const FileSource &source, const Measure &measure,
                                 const Frame &frame) {
  const ClassTable table(source);
  VectorFile file(source, table.names());
  const bool are_numbers =
      std::all_of(file.classes.begin(), file.classes.end(),
                  [](const std::string &name) { return name.empty() || to_number(name); });
  const bool names_attribute = normalise(source.column) == normalise(file.class_attribute);
  const std::map<std::string, double> values = table.read(
      are_numbers, file.class_attribute, names_attribute ? "" : source.column, measure, frame, 2);
  std::set<std::string> missing;
  for (VectorFile::Shape &shape : file.shapes) {
    const std::string &name = file.classes[static_cast<std::size_t>(shape.value)];
    const auto found = values.find(class_key(name));
    shape.value = found == values.end() ? NAN : found->second;
    if (found == values.end() && !name.empty() && missing.size() < 10)
      missing.insert(in_quotes(name));
  }
  if (!missing.empty())
    throw InputError(fmt::format("{} has the class{} {}, which {} lacks. Add a row for each, with "
                                 "no value if it stands for no data.",
                                 source.path.string(), missing.size() > 1 ? "es" : "",
                                 fmt::join(missing, ", "), source.classes.string()));
  return file;
}

FileSource RasterClasses::of_raster(FileSource source) {
  if (source.given.erase("classes") > 0) {
    source.given.erase("column");
    source.given.erase("decimal");
    source.column.clear();
  }
  return source;
}

RasterClasses::RasterClasses(const FileSource &source, const RasterFile &file,
                             const Measure &measure, const Frame &frame, int dim)
    : source(source), unknown(file, [known = known](double code) {
        return std::isnan(code) || known->values.count(code) > 0 ? NAN : code;
      }) {
  for (const auto &[name, value] :
       ClassTable(source).read(true, "", source.column, measure, frame, dim))
    known->values[parse_number(name)] = value;
}

double RasterClasses::value_of(double code) const {
  if (std::isnan(code))
    return code;
  const auto found = known->values.find(code);
  if (found != known->values.end())
    return found->second;
  known->has_met_others = true;
  return NAN;
}

double RasterClasses::sample(const Resampling &resampling, const PixelCache &values,
                             Position place) const {
  // On a finer grid the mean would be bilinear, but a class ends at its pixel's edge.
  const Lattice &pixels = resampling.pixels;
  for (int a = 0; a < pixels.dim; ++a)
    if (resampling.cell[a] <= 1) {
      double pixel = std::floor(snapped((place[a] - pixels.lower[a]) / pixels.spacing(a)));
      if (a > 0 || resampling.period == 0)
        pixel = std::clamp(pixel, 0.0, pixels.cells[a] - 1.0);
      place[a] = pixels.lower[a] + (pixel + 0.5) * pixels.spacing(a);
    }
  const double value = resampling(values, place);
  if (!known->has_met_others)
    return value;
  // A region takes the greatest pixel in an eighth of a cell.
  Resampling greatest = resampling;
  if (std::exchange(greatest.sampling, Sampling::region) != Sampling::region)
    greatest.cell = {8 * resampling.cell[0], 8 * resampling.cell[1]};
  if (const double code = greatest(unknown, place); !std::isnan(code))
    throw InputError(fmt::format("{0} has the class {1} near {2}, which {3} lacks. Add a row for "
                                 "it, or add \", nodata={1}\" if it stands for no data.",
                                 source.path.string(), code, pixels.describe(place),
                                 source.classes.string()));
  return value;
}

} // namespace tarn
