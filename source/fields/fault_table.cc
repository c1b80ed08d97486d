#include "fields/fault.h"

#include "grid/lattice.h"
#include "text/table.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace tarn {
namespace {

/// Returns what a column with this heading holds, or nothing.
std::string quantity_named(const std::string &heading) {
  const Cells words = words_of(heading.substr(0, heading.find_first_of("([")));
  const auto has = [&](std::initializer_list<const char *> any) {
    return std::find_first_of(words.begin(), words.end(), any.begin(), any.end()) != words.end();
  };
  if (has({"velocity", "speed", "rate", "direction", "error", "std", "sigma", "index", "id",
           "shape", "type"}))
    return "";
  if (has({"lon", "long", "lng", "longitude"}))
    return "longitude";
  if (has({"lat", "latitude"}))
    return "latitude";
  for (const char *size : {"length", "width", "depth"})
    if (has({size}))
      return size;
  if (has({"rise", "ris", "risetime", "trise", "duration"}))
    return has({"ending"}) ? "fall time" : has({"starting"}) ? "first rise time" : "rise time";
  if (has({"fal", "fall"}))
    return "fall time";
  if (has({"rupture", "rup", "rupt", "trup", "rupturetime", "onset"}))
    return "rupture time";
  if (has({"mu", "rigidity"}))
    return "rigidity";
  if (has({"opening", "tensile"}))
    return "opening";
  std::vector<std::string> found;
  for (const char *name : {"strike", "dip", "rake", "slip"})
    if (has({name}))
      found.emplace_back(name);
  if (!found.empty())
    return found.size() > 1 ? "" : found[0] == "slip" && has({"angle"}) ? "rake" : found[0];
  const auto axes = coordinate_columns({heading});
  return axes[0] ? "x" : axes[1] ? "y" : "";
}

/// Finds a table's columns by their names, and reads them in m, s, Pa and degrees.
class PatchTable {
public:
  PatchTable(const QuakeFile &file, bool is_map_in_degrees)
      : file(file), table(file.source, Table::Rows::places) {
    find_columns();
    fault.is_in_degrees = has("longitude") || (is_map_in_degrees && file.source.crs.empty());
    fault.has_times = has("rupture time") || has("rise time") || has("first rise time");
    if (!has("longitude"))
      fault.coordinate_unit = length_unit_of(table, columns.at("x"));
    if (fault.is_in_degrees && fault.coordinate_unit)
      throw InputError(file.name() + " gives x and y as lengths, and the case is in degrees. Give "
                                     "longitudes and latitudes, or add \", crs=EPSG:NUMBER\".");
    if (is_sift())
      fault.point = PatchPoint::sift;
    choose_units();
  }

  Fault read() {
    if (is_sift() && file.unit_sources.empty())
      throw InputError(file.name() + " is a table of unit sources. Name those that slip, and by "
                                     "how many metres, as in \", sources=2*acsza1 + 3*acszb1\".");
    for (std::size_t row = 0; file.unit_sources.empty() && row < table.n_rows(); ++row)
      fault.patches.push_back(patch_in(row, 1));
    for (const auto &[name, factor] : file.unit_sources)
      fault.patches.push_back(patch_in(row_named(name), factor));
    return fault;
  }

private:
  bool has(const std::string &quantity) const { return columns.count(quantity) > 0; }

  bool is_sift() const {
    return std::any_of(table.names().begin(), table.names().end(),
                       [](const std::string &name) { return normalise(name) == "filename/url"; });
  }

  void find_columns() {
    const Cells &names = table.names();
    for (std::size_t c = 0; c < names.size(); ++c)
      if (const std::string quantity = quantity_named(names[c]);
          !quantity.empty() && !columns.emplace(quantity, c).second)
        throw InputError(fmt::format("{} has two columns for the {}: {} and {}. Keep one.",
                                     file.name(), quantity, in_quotes(names[columns[quantity]]),
                                     in_quotes(names[c])));
    const bool is_planar = has("x") && !has("longitude");
    for (const char *name : {is_planar ? "x" : "longitude", is_planar ? "y" : "latitude", "depth",
                             "length", "width", "strike", "dip", "rake", "slip"})
      if (!has(name))
        throw InputError(fmt::format(
            "{} has no column for the {}. A table of patches needs a header with longitude and "
            "latitude (or x and y), depth, length, width, strike, dip, rake and slip. The other "
            "forms are FSP, .param, UCSB, SIFT, dtopo and rasters.",
            file.name(), name));
  }

  /// Returns the text in a heading's brackets or in the line of units, in small letters.
  std::string written_unit(const std::string &quantity) const {
    const std::string &name = table.names()[columns.at(quantity)];
    const std::size_t open = name.find_first_of("([");
    return normalise(table.unit(columns.at(quantity)) +
                     (open == std::string::npos ? "" : name.substr(open)));
  }

  std::optional<double> stated_factor(const std::string &quantity, const Unit &kind) const {
    if (!has(quantity))
      return std::nullopt;
    const Cells words = table.words(columns.at(quantity));
    for (const UnitMention &mention : units_in(label_of(table, columns.at(quantity))))
      if (mention.unit.is_like(kind))
        return mention.unit.factor;
    if (const auto last = parse_unit(words.back()); last && last->is_like(kind))
      return last->factor;
    if (const std::string text = written_unit(quantity); !words_of(text).empty())
      throw InputError(fmt::format("{}: {} is no unit for the {}. Mend the header.", file.name(),
                                   in_quotes(text), quantity));
    return std::nullopt;
  }

  double greatest(const std::string &quantity) const {
    double most = 0;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      most = std::max(most, table.number(row, columns.at(quantity)).value_or(0));
    return most;
  }

  /// Returns the unit of the sizes that name none. No patch is 2000 km long, and few under 2 km.
  double unit_of_bare_sizes(const std::map<std::string, std::optional<double>> &stated) {
    for (const char *size : {"length", "width"})
      if (stated.at(size))
        return *stated.at(size);
    if (std::max(greatest("length"), greatest("width")) >= 2000)
      return 1;
    if (stated.at("depth"))
      return *stated.at("depth");
    if (!fault.is_in_degrees && greatest("slip") < 1e-3 * greatest("length"))
      return 1;
    fault.notes.push_back(fmt::format(
        "{} names no unit for depth, length and width, and they are taken to be in {}. Say which "
        "it is with \", units=km\" or \", units=m\".",
        file.name(), fault.is_in_degrees ? "km" : "m"));
    return fault.is_in_degrees ? 1000 : 1;
  }

  void choose_size_units(const Unit &metre) {
    std::map<std::string, std::optional<double>> stated;
    for (const char *size : {"depth", "length", "width"})
      stated[size] = stated_factor(size, metre);
    const std::optional<Unit> given = parse_unit(file.source.units);
    if (!file.source.units.empty() && !(given && given->is_like(metre)))
      throw InputError(in_quotes(file.source.units) +
                       " is no unit for depth, length and width. Write units=km or units=m.");
    const double bare = given ? given->factor : unit_of_bare_sizes(stated);
    for (const auto &[size, factor] : stated)
      factors[size] = given ? bare : factor.value_or(bare);
    if (const double depth = greatest("depth"); !given && !stated["depth"] && bare == 1 &&
                                                depth > 0 && depth < 200 &&
                                                greatest("width") > 2000)
      fault.notes.push_back(fmt::format(
          "{} names no unit for the depth, and {:.6g} is taken to be in m, like the width. Say "
          "which it is in the header, as in \"depth (km)\".",
          file.name(), depth));
  }

  void choose_units() {
    const Unit metre = {1, {1}}, second = {1, {0, 0, 1}};
    choose_size_units(metre);
    for (const char *way : {"slip", "opening"})
      factors[way] = stated_factor(way, metre).value_or(1);
    for (const char *time : {"rupture time", "rise time", "first rise time", "fall time"})
      factors[time] = stated_factor(time, second).value_or(1);
    for (const char *angle : {"longitude", "latitude", "strike", "dip", "rake"})
      if (has(angle) && boost::starts_with(table.words(columns.at(angle)).back(), "rad"))
        factors[angle] = 1 / degree;
    // Rock has 1 to 100 GPa, so the size of a bare number tells GPa, Pa and dyne/cm^2 apart.
    if (has("rigidity"))
      factors["rigidity"] = greatest("rigidity") < 1000    ? 1e9
                            : greatest("rigidity") < 1e6   ? 1e6
                            : greatest("rigidity") < 15e10 ? 1
                                                           : 0.1;
  }

  /// Returns 0 if there is no such column.
  double value(std::size_t row, const std::string &quantity) const {
    if (!has(quantity))
      return 0;
    const std::optional<double> number = table.number(row, columns.at(quantity));
    if (!number)
      throw InputError(
          fmt::format("{}: the row has no {}. Fill it in.", table.place(row), quantity));
    return *number * (factors.count(quantity) > 0 ? factors.at(quantity) : 1);
  }

  Patch patch_in(std::size_t row, double factor) const {
    const auto get = [&](const char *quantity) { return value(row, quantity); };
    Patch patch = {table.place(row)};
    patch.place = has("longitude") ? Position{get("longitude"), get("latitude")}
                                   : Position{get("x"), get("y")};
    patch.depth = get("depth");
    patch.length = get("length");
    patch.width = get("width");
    patch.strike = get("strike");
    patch.dip = get("dip");
    patch.rake = get("rake");
    patch.slip = factor * get("slip");
    patch.opening = factor * get("opening");
    patch.start = get("rupture time");
    patch.rise_time = get(has("rise time") ? "rise time" : "first rise time") + get("fall time");
    if (has("rigidity"))
      patch.moment = get("rigidity") * patch.length * patch.width * std::abs(patch.slip);
    return patch;
  }

  std::size_t row_named(const std::string &name) const {
    const std::optional<std::size_t> column = name_column(table.names());
    if (!column)
      throw InputError(file.name() + " has no column of names. Remove sources=.");
    // NOAA also writes kiszb24 as ki24b.
    const bool may_be_short = name.size() > 3 && to_number(name.substr(2, name.size() - 3));
    const std::string in_full =
        may_be_short ? name.substr(0, 2) + "sz" + name.back() + name.substr(2, name.size() - 3)
                     : name;
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      if (const std::string own = normalise(table.text(row, *column));
          own == name || own == in_full)
        return row;
    throw InputError(fmt::format("{} has no source {}. Name them as its rows do, as in \", "
                                 "sources=2*{}\", with plus signs between.",
                                 file.name(), in_quotes(name), table.text(0, *column)));
  }

  const QuakeFile &file;
  const Table table;
  std::map<std::string, std::size_t> columns;
  std::map<std::string, double> factors;
  Fault fault;
};

} // namespace

Fault read_fault_table(const QuakeFile &file, bool is_map_in_degrees) {
  return PatchTable(file, is_map_in_degrees).read();
}

} // namespace tarn
