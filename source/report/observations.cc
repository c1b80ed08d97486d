#include "report/parts.h"

#include "case/plugin_call.h"
#include "text/text.h"

#include <fmt/format.h>

namespace tarn {
namespace {

/// Returns the computed columns, by each name that a measurement may have.
std::map<std::string, std::string> columns_by_name(const OutputPlaces &all, int dim) {
  std::map<std::string, std::string> columns;
  const auto add = [&](const std::vector<Place> &places,
                       const std::vector<std::string> &quantities) {
    for (const Place &place : places)
      for (const std::string &quantity : quantities) {
        const std::string column = place.name + "." + quantity;
        columns.emplace(normalise(column), column);
        columns.emplace(normalise(place.name), column);
      }
  };
  add(all.gauges, {"surface", "depth", "velocity_x", dim == 2 ? "velocity_y" : "velocity_x"});
  add(all.sections, {"flow", "volume"});
  return columns;
}

/// `spelling` is the gauge as the user wrote it, and `computed` its column.
Samples read_measured(const FieldReader &reader, const SampleTable &table, std::size_t column,
                      const std::string &spelling, const std::string &computed) {
  StoredValues stored = table.stored_values(column);
  // A gauge's name, such as "pier_ft", holds no unit.
  if (const std::size_t at = normalise(stored.label.name).find(normalise(spelling)); at <= 1)
    stored.label.name.erase(0, at + trim(spelling).size());
  return reader.read_column(table, column, stored,
                            measure_of("observed " + computed.substr(computed.rfind('.') + 1)));
}

} // namespace

std::vector<Observation> read_observations(const FieldReader &reader, const OutputPlaces &places) {
  const std::vector<std::string> items = split_items(reader.parameters().output.observations);
  if (items.empty())
    return {};
  const std::map<std::string, std::string> computed = columns_by_name(places, reader.domain().dim);
  const auto refuse = [&](const std::string &cause, const std::string &name) {
    std::vector<std::string> names;
    names.reserve(computed.size());
    for (const auto &entry : computed)
      names.push_back(entry.first);
    throw InputError(cause + (names.empty() ? "Set Output/Gauges." : suggest(name, names)));
  };

  std::vector<Observation> observations;
  for (const std::string &item : items) {
    const std::size_t start = find_file(item);
    if (start == std::string::npos)
      throw InputError(in_quotes(item) +
                       R"( names no file. Write "file: NAME" or "GAUGE: file: NAME".)");
    const SampleTable table(reader.file_source(split_kind(item.substr(start)).second),
                            Abscissa::time, reader.parameters().time.start_date,
                            reader.frame().rules);
    const std::size_t before = observations.size();
    const auto add = [&](const std::string &name, std::size_t column) {
      // Also with a unit after it, or with the mark that keeps a name from being a formula.
      for (const std::string &spelling : {name, name.substr(0, name.find_first_of("([")),
                                          name.substr(name.find('\'') == 0 ? 1 : 0)})
        if (const auto found = computed.find(normalise(spelling)); found != computed.end())
          return observations.push_back(
              {found->second, read_measured(reader, table, column, spelling, found->second)});
    };
    const Cells &names = table.table.names();
    const std::string label =
        start == 0 ? "" : unquote(trim(item.substr(0, item.rfind(':', start))));
    if (start > 0)
      add(label, table.chosen_column());
    else
      for (const std::size_t column :
           table.source.column.empty() ? table.value_columns() : std::vector{table.chosen_column()})
        add(column < names.size() ? names[column] : "", column);
    if (observations.size() == before)
      refuse(start > 0 ? "no gauge or section is named " + in_quotes(label) + ". "
                       : "no column of " + table.table.name() +
                             " is named after a gauge or section. Rename one, or write \"GAUGE: "
                             "file: NAME\". ",
             label);
    const Samples &samples = observations.back().samples;
    if (samples.abscissa != Abscissa::time)
      throw InputError(table.table.name() +
                       " is a profile. Give a series, with a column of times.");
    if (samples.places.back() < 0 ||
        samples.places.front() > reader.parameters().time.end.value_or(INFINITY))
      reader.frame().notes.push_back(
          fmt::format("{} covers t = {:.8g} to {:.8g} s, which is outside the run.",
                      table.table.name(), samples.places.front(), samples.places.back()));
  }
  return observations;
}

} // namespace tarn
