#include "case/place_table.h"
#include "case/structure_item.h"
#include "text/text.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

Measure measure_of_option(const std::string &option) {
  static const std::set<std::string> lengths = {"crest",    "inlet", "outlet", "on",    "off",
                                                "diameter", "width", "height", "length"};
  if (option == "flow")
    return measure_of("inflow: flow");
  Measure measure = {lengths.count(option) > 0 ? "m" : ""};
  measure.is_terrain = !measure.unit.empty();
  return measure;
}

/// An attribute that gives an option.
struct OptionSource {
  std::string option;
  std::size_t attribute;
  double factor = 1, offset = 0;

  void give(const LineFile::Line &line, Structure &structure) const {
    static const std::map<std::string, std::string> flags = {
        {"1", "true"},  {"t", "true"},  {"y", "true"},  {"yes", "true"}, {"true", "true"},
        {"0", "false"}, {"f", "false"}, {"n", "false"}, {"no", "false"}, {"false", "false"}};
    const std::string &text = line.values[attribute];
    if (line.varying.count(attribute) > 0)
      structure.refuse(fmt::format("has rows that differ in their {}. Give it one, or give its "
                                   "parts names of their own.",
                                   option));
    if (kind_of(text) <= CellKind::gap)
      return;
    const auto point = to_number(text), comma = number_with_mark(text, ',');
    const bool is_doubtful = !point && comma && number_with_mark(text, '.');
    // A file's text may be an expression, but it opens no other file.
    if (is_doubtful || text.find(':') < text.find('?') || text.find(';') != std::string::npos)
      structure.refuse(fmt::format("has {} as its {}. Give a number with a decimal point.",
                                   in_quotes(text), option));
    std::string &value = structure.options[option];
    if (option == "flap" && flags.count(normalise(text)) > 0)
      value = flags.at(normalise(text));
    else if (const auto number = point ? point : comma)
      value = fmt::to_string(*number * factor + offset);
    else
      value = factor == 1 && offset == 0 ? text : fmt::format("({})*{}+({})", text, factor, offset);
  }
};

/// Works out what a file's attributes and heights mean.
class LineMeaning {
public:
  LineMeaning(const FieldReader &reader, const FileSource &source, const LineFile &file)
      : reader(reader), source(source), file(file) {}

  std::vector<OptionSource> find(const std::vector<std::string> &options,
                                 const Structure &common) const {
    std::vector<OptionSource> found;
    Cells in_metres;
    for (const std::string &option : options) {
      const bool is_first = option == options[0], is_chosen = is_first && !source.column.empty();
      if (common.options.count(option) > 0 && is_chosen)
        throw InputError(fmt::format("column= and {0}= both give the {0} of {1}. Keep one.", option,
                                     source.path.string()));
      const auto attribute = common.options.count(option) > 0 ? std::nullopt
                             : is_chosen                      ? chosen(option)
                                                              : named_for(option);
      if (!attribute)
        continue;
      const Measure measure = measure_of_option(option);
      found.push_back({option, *attribute, factor(file.attributes[*attribute], measure, is_first),
                       is_first ? source.offset : 0});
      if (!is_first && measure.unit == "m" && found.back().factor == 1 &&
          units_in(file.attributes[*attribute]).empty())
        in_metres.push_back(option);
    }
    if (!in_metres.empty() && measure_of_option(options[0]).unit == "m" &&
        (!source.units.empty() || source.sets_unit()))
      reader.frame().notes.push_back(fmt::format(
          "units= and scale= leave {} of {} in metres. If that is not meant, end the attribute's "
          "name in its unit, as in {}_ft.",
          fmt::join(in_metres, ", "), source.path.string(), in_metres[0]));
    return found;
  }

  /// The item's units= and scale= count if `takes_options`.
  double factor(const Label &label, const Measure &measure, bool takes_options) const {
    if (measure.unit.empty())
      return 1;
    const Frame &frame = reader.frame();
    const CoordinateSystem &system = file.system.is_known() ? file.system : frame.map();
    const FileSource used = takes_options ? source : FileSource("none");
    return used.scale * conversion_factor({label, {}, system.is_geographic ? 1 : system.unit}, used,
                                          measure, frame, reader.domain().dim);
  }

private:
  /// Returns nothing if the column is that of the heights.
  std::optional<std::size_t> chosen(const std::string &option) const {
    Cells names;
    for (const Label &label : file.attributes) {
      if (is_named_for(label.name, normalise(source.column)))
        return names.size();
      names.push_back(label.name);
    }
    if (option != "crest" || file.heights.name.empty())
      throw InputError(
          fmt::format("{} has no attribute {}. {}", source.path.string(), in_quotes(source.column),
                      names.empty() ? "Remove column=." : suggest(source.column, names)));
    return std::nullopt;
  }

  std::optional<std::size_t> named_for(const std::string &option) const {
    const std::vector<Label> &all = file.attributes;
    for (const bool is_exact : {true, false})
      for (std::size_t n = 0; n < all.size(); ++n)
        if (is_exact ? normalise(all[n].name) == option : is_named_for(all[n].name, option))
          return n;
    for (const Label &label : all)
      if (const Cells words = words_of(label.name);
          !words.empty() && words[0] == option && normalise(label.name) != normalise(source.column))
        reader.frame().notes.push_back(
            fmt::format("{} is not read. If it is the {}, name it so.", label.origin, option));
    return std::nullopt;
  }

  const FieldReader &reader;
  const FileSource &source;
  const LineFile &file;
};

/// A GIS often has many stretches of one name, or no names at all. Those are numbered.
void name_lines(std::vector<LineFile::Line> &lines, const std::string &label,
                const std::string &stem) {
  std::map<std::string, std::size_t> counts, seen;
  for (LineFile::Line &line : lines) {
    if (!label.empty())
      line.name = line.name.empty() || lines.size() == 1 ? label : label + "_" + line.name;
    ++counts[line.name = line.name.empty() ? stem : line.name];
  }
  for (LineFile::Line &line : lines)
    if (const std::string name = line.name; counts[name] > 1)
      do
        line.name = fmt::format("{}_{}", name, ++seen[name]);
      while (counts.count(line.name) > 0);
}

/// A GIS writes a table's shapes into a column of that name.
bool holds_wkt(const FileSource &source) {
  std::string header;
  std::getline(*open_text(source.path, 4096), header);
  const Cells words = words_of(header);
  return std::count(words.begin(), words.end(), "wkt") > 0;
}

} // namespace

bool is_named_for(const std::string &attribute, const std::string &option) {
  constexpr std::size_t longest_in_shapefiles = 10;
  const std::string name = normalise(attribute);
  if (option.empty() || name == option ||
      (name.size() == longest_in_shapefiles && option.rfind(name, 0) == 0))
    return !option.empty();
  if (name.rfind(option, 0) != 0 || name.find_first_of(" _([", option.size()) != option.size())
    return false;
  const std::string rest = trim(attribute).substr(option.size() + 1);
  // "outlet_d" is not in days.
  const Unit unit = parse_unit(rest).value_or(Unit());
  return name.find_first_of("([") <= option.size() + 1 || unit.is_like({1, {1}}) ||
         unit.is_like({1, {3, 0, -1}}) || (option == "manning" && normalise(rest) == "n");
}

std::vector<Structure> read_structure_file(const FieldReader &reader, const StructureItem &item,
                                           const Structure &common,
                                           const std::vector<std::string> &options) {
  static const std::set<std::string> vector_endings = {".gpkg", ".geojson", ".json", ".shp", ".kml",
                                                       ".kmz",  ".gml",     ".dxf",  ".fgb"};
  const FileSource source = reader.file_source(item.file);
  const std::string path = source.path.string();
  require_file(source.path);
  const Frame &frame = reader.frame();
  const int dim = reader.domain().dim;
  const bool is_table = vector_endings.count(normalise(source.path.extension().string())) == 0 &&
                        is_place_table(source) && !holds_wkt(source);
  if (!is_table && dim == 1)
    throw InputError(path + " holds shapes, but the case is 1D. Write NAME: x.");
  const bool has_crest = options.at(0) == "crest";
  LineFile file = is_table ? read_line_table(source, frame, dim, has_crest ? "crest" : "")
                           : read_line_features(source);
  if (file.left_out > 0)
    frame.notes.push_back(fmt::format("{} has {} features that are no lines, and are left out.",
                                      path, file.left_out));
  name_lines(file.lines, item.name, source.path.stem().string());

  const LineMeaning meaning(reader, source, file);
  const std::vector<OptionSource> given = meaning.find(options, common);
  const Transform transform = transform_of(source, file.system, file.lines[0].points[0], frame);
  std::optional<double> height_factor;
  std::vector<Structure> all;
  for (const LineFile::Line &line : file.lines) {
    Structure &one = all.emplace_back(common);
    one.name = line.name;
    one.origin = line.origin;
    for (const Position &point : line.points)
      one.points.push_back(transform.from_file(point));
    for (const OptionSource &option : given)
      option.give(line, one);
    const auto gaps = static_cast<std::size_t>(std::count_if(
        line.heights.begin(), line.heights.end(), [](double z) { return !std::isfinite(z); }));
    if (gaps == line.heights.size() || !has_crest || one.options.count("crest") > 0)
      continue;
    if (gaps > 0)
      one.refuse("has heights at only some of its points. Fill in the others.");
    if (!height_factor)
      height_factor = meaning.factor(file.heights, measure_of_option("crest"), true);
    for (const double z : line.heights)
      one.heights.push_back(z * *height_factor + source.offset);
  }
  if ((source.scale != 1 || source.offset != 0 || !source.units.empty()) && !height_factor &&
      (given.empty() || given[0].option != options[0]))
    throw InputError(fmt::format("scale=, offset= and units= change the {} that {} gives, but none "
                                 "is taken from it. Remove them, or give column=.",
                                 options[0], path));
  return all;
}

} // namespace tarn
