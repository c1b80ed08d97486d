#include "gis/netcdf_variable.h"

#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// Returns the variables that do not just describe others: those of two or more dimensions, or else
/// those of one.
std::vector<int> data_variables(const NetcdfInput &file) {
  std::set<std::string> helpers;
  for (const int variable : file.variables())
    for (const char *attribute : {"bounds", "coordinates", "grid_mapping"})
      for (const std::string &name : split(file.text(variable, attribute), ' '))
        helpers.insert(name);
  std::array<std::vector<int>, 3> by_rank;
  for (const int variable : file.variables()) {
    const std::vector<int> dimensions = file.dimensions(variable);
    const std::string unit = normalise(file.text(variable, "units"));
    if (!dimensions.empty() && file.coordinate_of(dimensions[0]) != variable &&
        helpers.count(file.name(variable)) == 0 && unit.rfind("degrees_", 0) != 0)
      by_rank[std::min<std::size_t>(dimensions.size(), 2)].push_back(variable);
  }
  return by_rank[by_rank[2].empty() ? 1 : 2];
}

class SliceGrid final : public TextGrid {
public:
  SliceGrid(std::shared_ptr<const NetcdfVariable> variable, std::size_t slice)
      : variable(std::move(variable)), slice(slice) {}

  std::vector<double> read(const Box &box) const override { return variable->read(slice, box); }

private:
  std::shared_ptr<const NetcdfVariable> variable;
  std::size_t slice;
};

} // namespace

NetcdfVariable::NetcdfVariable(std::shared_ptr<const NetcdfInput> file, int id, FileSource source)
    : file(std::move(file)), id(id), source(std::move(source)),
      dimensions(this->file->dimensions(id)), first(dimensions.size()) {
  find_time();
  find_axes();
  find_degrees();
}

std::shared_ptr<NetcdfVariable> NetcdfVariable::find(const FileSource &source, bool or_solution) {
  const auto file = NetcdfInput::open(source.path);
  if (!file)
    return nullptr;
  const auto is_more_than_raster = [&](const NetcdfVariable &own) {
    const auto [x, y] = own.axis_places;
    double values = 1;
    for (const int dimension : own.dimensions)
      values *= static_cast<double>(file->length(dimension));
    return own.length(own.time_place) != 1 || source.totals != FileSource::Totals::no ||
           source.given.count("level") > 0 || (own.is_solution() && (or_solution || y < 0)) ||
           (y >= 0 && x >= 0 && values > static_cast<double>(own.length(x) * own.length(y))) ||
           (own.degree_variables[0] >= 0 && !file->coordinate_of(own.dimensions[x]) &&
            file->text(own.id, "grid_mapping").empty());
  };
  const std::optional<int> named = file->find(source.layer);
  const std::vector<int> choices = named ? std::vector{*named} : data_variables(*file);
  for (const int id : choices) {
    NetcdfVariable own(file, id, source);
    if (!is_more_than_raster(own))
      continue;
    if (named || (choices.size() == 1 && source.layer.empty()))
      return std::make_shared<NetcdfVariable>(std::move(own));
    std::vector<std::string> names(choices.size());
    std::transform(choices.begin(), choices.end(), names.begin(),
                   [&](int other) { return file->name(other); });
    throw InputError(fmt::format(
        "{} {}. Choose one with \", layer=NAME\". {}", source.path.string(),
        source.layer.empty() ? "holds several rasters" : "has no layer " + in_quotes(source.layer),
        suggest(source.layer, names)));
  }
  return nullptr;
}

bool NetcdfVariable::has_slices(const FileSource &source) {
  try {
    return find(source, false) != nullptr;
  } catch (const InputError &) {
    return false;
  }
}

std::shared_ptr<const NetcdfVariable> NetcdfVariable::open(const FileSource &source,
                                                           bool or_solution) {
  const std::shared_ptr<NetcdfVariable> own = find(source, or_solution);
  if (!own)
    return nullptr;
  try {
    if (const double missing = own->file->missing_bytes(); missing > 0)
      throw InputError(fmt::format("it is cut short by {:.0f} bytes, so its last slice cannot be "
                                   "read. Copy or download it again.",
                                   missing));
    own->read_times();
    own->choose_level();
    own->read_system();
    own->read_centres();
  } catch (const InputError &error) {
    throw InputError(fmt::format("{}, {}: {}", source.path.string(), own->name(), error.cause()));
  }
  own->file->cache_one_slice(own->id, own->time_place < 0 ? -1 : own->dimensions[own->time_place]);
  return own;
}

std::shared_ptr<const NetcdfVariable> NetcdfVariable::sibling(const std::string &name) const {
  const std::optional<int> other = file->find(name);
  if (!other || file->dimensions(*other) != dimensions)
    return nullptr;
  auto copy = std::make_shared<NetcdfVariable>(*this);
  copy->id = *other;
  return copy;
}

void NetcdfVariable::find_time() {
  const auto is_dated = [&](int variable) {
    return normalise(file->text(variable, "units")).find(" since ") != std::string::npos;
  };
  for (int place = 0; place < static_cast<int>(dimensions.size()); ++place) {
    std::optional<int> variable = file->coordinate_of(dimensions[place]);
    // A forecast counts its steps, and has their dates in another variable.
    for (const int other : file->variables())
      if (!(variable && is_dated(*variable)) && other != id && is_dated(other) &&
          file->dimensions(other) == std::vector{dimensions[place]})
        variable = other;
    const std::string word = normalise(file->dimension_name(dimensions[place]));
    const bool is_time =
        word == "time" || word == "t" ||
        (variable && (is_dated(*variable) || file->text(*variable, "axis") == "T"));
    if (is_time && length(time_place) == 1 && (time_place < 0 || length(place) != 1)) {
      time_place = place;
      time_variable = variable.value_or(-1);
    }
  }
}

void NetcdfVariable::read_times() {
  if (time_place < 0)
    return;
  if (length(time_place) == 0)
    throw InputError("it has no slice yet. Use a file that is complete.");
  if (time_variable < 0)
    throw InputError("no variable holds the times of its slices. Add one with units such as "
                     "\"hours since 2020-06-01 12:00\".");
  clock = CfClock(file->text(time_variable, "units"), file->text(time_variable, "calendar"));
  for (const double value : file->read_all(time_variable))
    times.push_back(clock.seconds(value));
  runs_backwards = times.size() > 1 && times[1] < times[0];
  for (std::size_t n = 0; n < times.size(); ++n)
    if (std::isnan(times[n]) ||
        (n > 0 && (runs_backwards ? times[n] >= times[n - 1] : times[n] <= times[n - 1])))
      throw InputError(
          fmt::format("slice {} {}. Sort the slices, and give each a time of its own.", n + 1,
                      std::isnan(times[n]) ? "has no time"
                                           : "(" + clock.describe(times[n]) + ") is out of order"));

  if (const std::optional<int> variable = file->find(file->text(time_variable, "bounds"))) {
    const std::vector<double> ends = file->read_all(*variable);
    for (std::size_t n = 0; ends.size() == 2 * times.size() && n < ends.size(); n += 2)
      bounds.push_back({clock.seconds(std::min(ends[n], ends[n + 1])),
                        clock.seconds(std::max(ends[n], ends[n + 1]))});
    if (std::any_of(bounds.begin(), bounds.end(), [](auto both) { return !(both[0] < both[1]); }))
      bounds.clear();
  }
  if (runs_backwards) {
    std::reverse(times.begin(), times.end());
    std::reverse(bounds.begin(), bounds.end());
  }
}

void NetcdfVariable::choose_level() {
  bool is_used = false;
  for (int place = 0; place < static_cast<int>(dimensions.size()); ++place) {
    if (place == time_place || place == axis_places[0] || place == axis_places[1])
      continue;
    if (length(place) == 1)
      continue;
    const std::string axis = in_quotes(file->dimension_name(dimensions[place]));
    if (std::exchange(is_used, true))
      throw InputError("its axis " + axis +
                       " is one too many. Give x and y coordinate variables, and cut the file down "
                       "to one further axis, as ncks -d does.");
    std::vector<double> levels(std::min<std::size_t>(length(place), 1000000));
    for (std::size_t n = 0; n < levels.size(); ++n)
      levels[n] = static_cast<double>(n + 1);
    if (const std::optional<int> variable = file->coordinate_of(dimensions[place]))
      levels = file->read_all(*variable);
    const double wanted = to_number(source.column).value_or(NAN);
    const auto found = std::find_if(levels.begin(), levels.end(), [&](double level) {
      return std::abs(level - wanted) <= 1e-5 * std::abs(level);
    });
    if (found == levels.end())
      throw InputError(fmt::format("it has the further axis {}. Choose one of {:.200} with \", "
                                   "level=VALUE\".",
                                   axis, fmt::format("{:.6g}", fmt::join(levels, ", "))));
    first[place] = found - levels.begin();
  }
  if (!is_used && source.given.count("level") > 0)
    throw InputError("it has no axis on which level= could choose. Remove the option.");
}

Label NetcdfVariable::label() const {
  const std::string unit = file->text(id, "units");
  return {source.path.string(),
          unit.empty() ? file->text(id, "unit") : unit,
          name(),
          file->text(id, "long_name"),
          normalise(file->text(id, "standard_name")),
          normalise(file->text(id, "positive")),
          centres.system.height_unit};
}

bool NetcdfVariable::is_solution() const {
  return time_place >= 0 && file->text(NetcdfInput::global, "source").rfind("Tarn ", 0) == 0;
}

bool NetcdfVariable::is_mean_in_time() const {
  const std::string methods = normalise(file->text(id, "cell_methods"));
  const std::size_t time = methods.find("time:");
  if (time == std::string::npos)
    return false;
  // As in "time: area: mean", one method may follow several names.
  for (const std::string &word : split(methods.substr(time + 5), ' '))
    if (!word.empty() && word.back() != ':')
      return word == "mean";
  return false;
}

std::size_t NetcdfVariable::slice_at(std::optional<double> time) const {
  if (times.empty() || !time)
    return std::max<std::size_t>(times.size(), 1) - 1;
  return std::min_element(
             times.begin(), times.end(),
             [&](double a, double b) { return std::abs(a - *time) < std::abs(b - *time); }) -
         times.begin();
}

std::string NetcdfVariable::describe(std::size_t slice) const {
  if (times.empty())
    return source.path.string();
  return fmt::format("slice {} of {} ({})", runs_backwards ? times.size() - slice : slice + 1,
                     source.path.string(), clock.describe(times[slice]));
}

std::vector<double> NetcdfVariable::read(std::size_t slice, const Box &box) const {
  std::vector<std::size_t> start = first, count(first.size(), 1);
  if (time_place >= 0)
    start[time_place] = runs_backwards ? times.size() - 1 - slice : slice;
  for (int a = 0; a < 2; ++a)
    if (axis_places[a] >= 0) {
      start[axis_places[a]] = is_reversed[a] ? centres.cells[a] - box.end(a) : box.first[a];
      count[axis_places[a]] = box.size[a];
    }
  std::vector<double> stored, values;
  try {
    stored = file->read(id, start, count, source.nodata);
  } catch (const InputError &error) {
    throw InputError(fmt::format("{} is damaged ({}). Copy or download the file again.",
                                 describe(slice), error.cause()));
  }
  const Index stride =
      axis_places[0] > axis_places[1] ? Index{1, box.size[0]} : Index{box.size[1], 1};
  values.reserve(stored.size());
  Box{{0, 0}, box.size}.for_each_point([&](const Index &pixel) {
    int from = 0;
    for (int a = 0; a < 2; ++a)
      from += stride[a] * (is_reversed[a] ? box.size[a] - 1 - pixel[a] : pixel[a]);
    const double value = stored[from];
    if (!source.nodata && is_usual_mark(value))
      throw InputError(fmt::format("{} holds {}, which looks like an undeclared mark for no data. "
                                   "Add \", nodata={}\", or another number if it is a real value.",
                                   describe(slice), value, std::isinf(value) ? -9999 : value));
    values.push_back(std::isinf(value) ? NAN : value);
  });
  return values;
}

std::unique_ptr<TextGrid> NetcdfVariable::as_raster(std::shared_ptr<const NetcdfVariable> variable,
                                                    std::size_t slice) {
  const std::optional<Lattice> pixels = variable->centres.lattice();
  const Label label = variable->label();
  if (!pixels)
    throw InputError(label.origin + " is not evenly spaced. Resample it with gdalwarp -geoloc.");
  auto grid = std::make_unique<SliceGrid>(std::move(variable), slice);
  grid->pixels = *pixels;
  grid->label = label;
  return grid;
}

} // namespace tarn
