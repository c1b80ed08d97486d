// Where the pixels of a NetcdfVariable lie.

#include "gis/netcdf_variable.h"

#include "gis/gdal_session.h"
#include "text/table_cells.h"
#include "text/text.h"

#include <fmt/format.h>
#include <gdal.h>
#include <ogr_srs_api.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>

namespace tarn {
namespace {

/// Returns 0 for a longitude and 1 for a latitude.
std::optional<int> degree_axis(const NetcdfInput &file, int variable) {
  const std::string unit = normalise(file.text(variable, "units")),
                    standard = normalise(file.text(variable, "standard_name")),
                    name = normalise(file.name(variable));
  const bool may_be_degrees = unit.empty() || unit.rfind("degree", 0) == 0;
  for (int a = 0; may_be_degrees && a < 2; ++a) {
    const std::string word = a == 0 ? "longitude" : "latitude";
    if (standard == word || name == word || name == word.substr(0, 3) ||
        unit.find(a == 0 ? "_e" : "_n") != std::string::npos)
      return a;
  }
  return std::nullopt;
}

CoordinateSystem system_of_wkt(const std::string &wkt) {
  const GdalSession session;
  const std::shared_ptr<void> reference(wkt.empty() ? nullptr : OSRNewSpatialReference(wkt.c_str()),
                                        OSRRelease);
  return CoordinateSystem::of(reference.get());
}

/// GDAL knows CF's grid mappings. As an array, a variable costs it nothing for each slice.
CoordinateSystem system_of_mapping(const std::filesystem::path &path, const std::string &name) {
  const GdalSession session;
  const std::array<const char *, 2> only = {"netCDF", nullptr};
  const std::shared_ptr<void> dataset(
      GDALOpenEx(gdal_path(path).c_str(), GDAL_OF_MULTIDIM_RASTER, only.data(), nullptr, nullptr),
      [](void *handle) { GDALClose(handle); });
  const std::shared_ptr<GDALGroupHS> group(
      dataset ? GDALDatasetGetRootGroup(dataset.get()) : nullptr, GDALGroupRelease);
  const std::shared_ptr<GDALMDArrayHS> array(
      group ? GDALGroupOpenMDArray(group.get(), name.c_str(), nullptr) : nullptr,
      GDALMDArrayRelease);
  const std::shared_ptr<void> reference(array ? GDALMDArrayGetSpatialRef(array.get()) : nullptr,
                                        OSRRelease);
  return CoordinateSystem::of(reference.get());
}

} // namespace

std::optional<Lattice> PixelCentres::lattice() const {
  if (is_curvilinear || cells[0] < 2 || along[1].size() == 1)
    return std::nullopt;
  Lattice pixels;
  pixels.cells = cells;
  pixels.lower = {0, 0};
  pixels.upper = {1, 1};
  for (int a = 0; a < 2 && !along[a].empty(); ++a) {
    const std::vector<double> &x = along[a];
    const double step = (x.back() - x.front()) / (cells[a] - 1);
    for (int n = 0; n < cells[a]; ++n)
      if (std::abs(x[n] - x[0] - n * step) > std::max(0.01 * step, 1.2e-7 * std::abs(x[n])))
        return std::nullopt;
    pixels.lower[a] = x.front() - step / 2;
    pixels.upper[a] = x.back() + step / 2;
  }
  return pixels;
}

void NetcdfVariable::find_axes() {
  for (int place = 0; place < static_cast<int>(dimensions.size()); ++place) {
    const std::optional<int> variable = file->coordinate_of(dimensions[place]);
    if (!variable || place == time_place)
      continue;
    std::optional<int> axis;
    for (const std::string &clue :
         {file->text(*variable, "axis"), file->text(*variable, "standard_name"),
          file->text(*variable, "units"), file->name(*variable)})
      for (int a = 0; a < 2; ++a)
        if (!axis && coordinate_columns(words_of(clue))[a])
          axis = a;
    if (axis)
      axis_places[*axis] = place;
  }
}

/// Looks for a longitude and a latitude of each pixel, first among the variable's own coordinates.
void NetcdfVariable::find_degrees() {
  std::vector<int> candidates;
  for (const std::string &name : split(file->text(id, "coordinates"), ' '))
    if (const std::optional<int> variable = file->find(name))
      candidates.push_back(*variable);
  for (const int variable : file->variables())
    candidates.push_back(variable);
  Index found = {-1, -1}, places = {-1, -1};
  for (const int variable : candidates) {
    const std::vector<int> own = file->dimensions(variable);
    const std::optional<int> axis = degree_axis(*file, variable);
    if (!axis || found[*axis] >= 0 || own.size() < 2 || variable == id)
      continue;
    const auto y = std::search(dimensions.begin(), dimensions.end(), own.end() - 2, own.end());
    const auto place = static_cast<int>(y - dimensions.begin());
    if (y != dimensions.end() && place != time_place && place + 1 != time_place) {
      found[*axis] = variable;
      places = {place + 1, place};
    }
  }
  if (found[0] < 0 || found[1] < 0)
    return;
  degree_variables = found;
  if (axis_places[0] < 0 || axis_places[1] < 0)
    axis_places = places;
}

void NetcdfVariable::read_system() {
  CoordinateSystem &system = centres.system;
  if (!source.crs.empty()) {
    system = CoordinateSystem::named(source.crs);
    return;
  }
  const std::string mapping = file->text(id, "grid_mapping");
  for (const std::string &holder : split(mapping + " spatial_ref crs", ' '))
    for (const char *attribute : {"crs_wkt", "spatial_ref"})
      if (const std::optional<int> variable = file->find(holder); variable && !system.is_known())
        system = system_of_wkt(file->text(*variable, attribute));
  if (!system.is_known() && !mapping.empty())
    system = system_of_mapping(source.path, name());
}

void NetcdfVariable::read_centres() {
  Index axes = {-1, -1};
  for (int a = 0; a < 2; ++a) {
    if (length(axis_places[a]) == 0 || length(axis_places[a]) > 100000000)
      throw InputError("one of its axes is empty or too long. Export it again.");
    centres.cells[a] = static_cast<int>(length(axis_places[a]));
    if (axis_places[a] >= 0)
      axes[a] = file->coordinate_of(dimensions[axis_places[a]]).value_or(-1);
  }
  if (centres.cells == Index{1, 1})
    return;
  CoordinateSystem &system = centres.system;
  const bool has_axes = axes[0] >= 0 && axes[1] >= 0;
  const bool is_in_degrees = axes[0] >= 0 && degree_axis(*file, axes[0]) == 0;
  const bool is_projected = system.is_known() && !system.is_geographic;
  if (degree_variables[0] >= 0 && !(has_axes && (is_projected || is_in_degrees))) {
    centres.is_curvilinear = true;
    system = CoordinateSystem::named("degrees");
    std::sort(axis_places.rbegin(), axis_places.rend());
    centres.cells = {static_cast<int>(length(axis_places[0])),
                     static_cast<int>(length(axis_places[1]))};
    for (int a = 0; a < 2; ++a) {
      std::vector<std::size_t> count(file->dimensions(degree_variables[a]).size(), 1);
      std::copy(centres.cells.begin(), centres.cells.end(), count.rbegin());
      centres.along[a] =
          file->read(degree_variables[a], std::vector<std::size_t>(count.size()), count);
    }
    if (std::min(centres.cells[0], centres.cells[1]) < 2)
      throw InputError("its grid is one pixel wide. Cut out a larger part.");
    return;
  }
  if (axes[0] < 0)
    throw InputError("it does not say where it lies. Give it coordinate variables x and y, or a "
                     "longitude and a latitude.");
  if (is_in_degrees && !system.is_known())
    system = CoordinateSystem::named("degrees");

  double factor = 1;
  if (const std::optional<Unit> unit = parse_unit(file->text(axes[0], "units"));
      unit && unit->is_like({1, {1}}) && !system.is_geographic) {
    // Without a system, metres are those of the map, whatever that is.
    if (!system.is_known()) {
      system.has_unit = true;
      system.unit = unit->factor >= 1000 ? 1 : unit->factor;
    }
    factor = unit->factor >= 1000 || system.unit >= 1000 ? unit->factor / system.unit : 1;
  }
  for (int a = 0; a < 2 && axes[a] >= 0; ++a) {
    std::vector<double> &x = centres.along[a] = file->read_all(axes[a]);
    for (std::size_t n = 0; n < x.size(); ++n)
      x[n] = a == 0 && n > 0 && system.is_geographic
                 ? x[n] - 360 * std::round((x[n] - x[n - 1]) / 360)
                 : x[n] * factor;
    is_reversed[a] = x.back() < x.front();
    if (is_reversed[a])
      std::reverse(x.begin(), x.end());
    if (std::adjacent_find(x.begin(), x.end(), [](double p, double q) { return !(p < q); }) !=
        x.end())
      throw InputError(fmt::format("the values of {} neither rise nor fall. Sort them.",
                                   in_quotes(file->name(axes[a]))));
  }
}

} // namespace tarn
