#include "case/timed_files.h"

#include "fields/slices.h"
#include "fields/totals.h"

#include <fmt/core.h>

namespace tarn {
namespace {

bool is_key_in(const PluginArguments &arguments, const char *section) {
  return arguments.key.rfind(section, 0) == 0;
}

bool follows_slices(const NetcdfVariable &variable, const PluginArguments &arguments) {
  if (is_key_in(arguments, "Physics/Bed"))
    return !variable.is_solution();
  return arguments.measure.follows_time || arguments.unnamed == Abscissa::time ||
         is_key_in(arguments, "Exact solution/");
}

/// In solution.nc, time= is that of the run which wrote it.
std::size_t chosen_slice(const NetcdfVariable &variable, const FileSource &source,
                         const std::string &start_date) {
  if (!source.time || variable.times.size() < 2)
    return variable.slice_at({});
  const double start = variable.is_solution() ? 0 : variable.clock.seconds_to(start_date);
  const std::size_t slice = variable.slice_at(start + *source.time);
  const double time = variable.times[slice] - start;
  if (std::abs(time - *source.time) > 1e-5 * std::min(std::abs(time), 1e5) + 1e-9)
    throw InputError(fmt::format("no slice has time={:.10g}. The nearest is {}, with time={:.10g}. "
                                 "Choose that, or leave the option out.",
                                 *source.time, variable.describe(slice), time));
  return slice;
}

std::shared_ptr<ScalarField> bed_of(const FieldReader &reader) {
  for (const WrittenField &written : reader.written_fields())
    if (written.field.key == "Physics/Bed")
      return written.field.field;
  return reader.read("Physics/Bed", reader.parameters().physics.bed).field;
}

} // namespace

std::shared_ptr<ScalarField> open_slices(const FileSource &source,
                                         const PluginArguments &arguments) {
  const FieldReader &reader = arguments.reader;
  const bool is_start = is_key_in(arguments, "Initial state/") && !source.value;
  const auto variable = NetcdfVariable::open(source, is_start);
  if (!variable)
    return nullptr;
  SliceUse use = {arguments.measure, reader.parameters().time.start_date, std::nullopt,
                  is_key_in(arguments, "Boundaries/")};
  const bool has_totals = source.totals != FileSource::Totals::no;
  if (source.time || variable->times.empty() || (variable->times.size() == 1 && !has_totals) ||
      !follows_slices(*variable, arguments))
    use.slice = chosen_slice(*variable, source, use.start_date);
  const bool is_raster = use.slice && variable->centres.lattice() && !use.is_at_boundary;
  source.allow_only({"nodata", "crs", "time", "outside", "layer", "level",
                     use.slice ? "" : "totals", is_raster ? "value" : "",
                     is_raster ? "classes" : ""},
                    use.slice ? "read as one slice" : "a field in time");

  if (is_start && variable->is_solution() && use.slice)
    if (auto water = make_earlier_water(*variable, *use.slice, source, reader.frame_for_files(),
                                        use.measure, bed_of(reader)))
      return water;
  if (!is_raster)
    return make_slices(variable, source, reader.frame_for_files(), use);
  FileSource one = source;
  if (!variable->times.empty())
    one.time = variable->times[*use.slice];
  return make_raster(one, reader.frame_for_files(), use.measure);
}

std::shared_ptr<ScalarField> open_totals(const SampleTable &table,
                                         const PluginArguments &arguments) {
  const FieldReader &reader = arguments.reader;
  const std::size_t column = table.chosen_column();
  const TotalsUnit unit(table.stored_values(column).label, table.source, arguments.measure,
                        reader.frame(), 0);
  const Samples totals = table.read(column, reader.frame().notes, unit.factor);
  if (totals.abscissa != Abscissa::time)
    throw InputError(table.table.name() + " is no series in time, for which totals= is. Name its "
                                          "first column time, or remove the option.");
  const std::string &start_date = reader.parameters().time.start_date;
  const CfClock clock(start_date.empty() ? "s" : "s since 1970-01-01", "proleptic_gregorian");
  const std::vector<double> ends =
      interval_ends(totals.places, table.source, clock, clock.seconds_to(start_date));
  return make_curve(rates_of(ends, totals.values, unit.is_sum), table.source, false);
}

} // namespace tarn
