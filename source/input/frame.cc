#include "input/frame.h"

#include "input/gdal_session.h"
#include "input/text.h"

#include <tarn/exceptions.h>

#include <cpl_conv.h>
#include <fmt/core.h>
#include <ogr_srs_api.h>

#include <cmath>

namespace tarn {
namespace {

constexpr double degree = M_PI / 180, foot = 0.3048;

using Reference = std::shared_ptr<void>;

/// With x to the east and y to the north, whatever order the system prescribes.
Reference reference_of(const std::string &wkt) {
  Reference reference(OSRNewSpatialReference(wkt.c_str()), OSRRelease);
  OSRSetAxisMappingStrategy(reference.get(), OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

Position apply(void *transformation, Position place) {
  if (transformation == nullptr)
    return place;
  const GdalSession session;
  return OCTTransform(transformation, 1, place.data(), &place[1], nullptr) != 0
             ? place
             : Position{NAN, NAN};
}

double near(double longitude, const std::optional<double> &middle) {
  return middle ? longitude - 360 * std::round((longitude - *middle) / 360) : longitude;
}

/// The metres in a degree of longitude and of latitude.
Position degree_lengths(void *reference, double latitude) {
  const double major = OSRGetSemiMajor(reference, nullptr);
  const double squared_ratio = std::pow(OSRGetSemiMinor(reference, nullptr) / major, 2);
  const double w = 1 - (1 - squared_ratio) * std::pow(std::sin(latitude * degree), 2);
  const double across = major / std::sqrt(w) * degree;
  return {across * std::cos(latitude * degree), across * squared_ratio / w};
}

} // namespace

CoordinateSystem CoordinateSystem::of(void *handle) {
  CoordinateSystem system;
  if (handle == nullptr)
    return system;
  const GdalSession session;
  const Reference reference(OSRClone(handle), OSRRelease);
  if (OSRIsCompound(handle) != 0) {
    system.height_unit = OSRGetTargetLinearUnits(handle, "VERT_CS", nullptr);
    OSRStripVertical(reference.get());
  }
  system.has_unit = true;
  system.is_geographic = OSRIsGeographic(reference.get()) != 0;
  system.unit = system.is_geographic ? 1 : OSRGetLinearUnits(reference.get(), nullptr);
  char *text = nullptr;
  if (OSRIsLocal(reference.get()) == 0 && OSRExportToWkt(reference.get(), &text) == OGRERR_NONE)
    system.wkt = text;
  CPLFree(text);
  return system;
}

CoordinateSystem CoordinateSystem::named(const std::string &name) {
  const std::string word = normalise(name);
  if (word == "metres" || word == "meters" || word == "feet")
    return {"", true, false, word == "feet" ? foot : 1, {}};

  const GdalSession session;
  const double code = word == "degrees"             ? 4326
                      : word.rfind("epsg:", 0) == 0 ? to_number(word.substr(5)).value_or(0)
                                                    : 0;
  const Reference reference = reference_of("");
  if (code < 1 || code > 1e9 ||
      OSRImportFromEPSG(reference.get(), static_cast<int>(code)) != OGRERR_NONE)
    throw InputError(
        in_quotes(name) +
        " is no known coordinate system. Write crs=EPSG:NUMBER, degrees, metres or feet.");
  return of(reference.get());
}

CoordinateSystem CoordinateSystem::beside(const std::filesystem::path &path) {
  for (const char *ending : {".prj", ".PRJ"}) {
    const auto file = std::filesystem::path(path).replace_extension(ending);
    std::error_code ignored;
    std::vector<std::string> lines =
        std::filesystem::exists(file, ignored) ? read_lines(file) : std::vector<std::string>();
    if (lines.empty())
      continue;
    std::vector<char *> pointers(lines.size() + 1);
    std::transform(lines.begin(), lines.end(), pointers.begin(),
                   [](std::string &line) { return line.data(); });
    const GdalSession session;
    const Reference reference = reference_of("");
    if (OSRImportFromESRI(reference.get(), pointers.data()) != OGRERR_NONE)
      throw InputError(
          file.string() +
          " holds no coordinate system that GDAL knows. Name one with \", crs=EPSG:NUMBER\".");
    return of(reference.get());
  }
  return {};
}

Position Transform::to_file(const Position &place) const {
  Position result =
      apply(forward.get(), {origin[0] + place[0] / scale[0], origin[1] + place[1] / scale[1]});
  result[0] = near(result[0], file_longitude);
  return result;
}

Position Transform::from_file(Position place) const {
  place = apply(backward.get(), place);
  return {(near(place[0], own_longitude) - origin[0]) * scale[0],
          (place[1] - origin[1]) * scale[1]};
}

void Frame::adopt(const CoordinateSystem &system, const Bounds &extent) {
  const GdalSession session;
  plane = map_system = system;
  const Position middle = {0.5 * (extent.lower[0] + extent.upper[0]),
                           0.5 * (extent.lower[1] + extent.upper[1])};
  if (!system.is_geographic) {
    of_plane.scale = {system.unit, system.unit};
    if (system.unit != 1)
      description = fmt::format("x and y are the raster's times {}", system.unit);
    of_map = of_plane;
    return;
  }

  // Equal metres for equal degrees keep the raster's cells and edges. That serves while the length
  // of a degree varies by no more than a hundredth.
  const Reference globe = reference_of(system.wkt);
  const Position lengths = degree_lengths(globe.get(), middle[1]);
  const auto distortion = [&](double latitude) {
    return std::abs(degree_lengths(globe.get(), latitude)[0] / lengths[0] - 1);
  };
  if (std::max(distortion(extent.lower[1]), distortion(extent.upper[1])) <= 0.01) {
    of_plane.origin = extent.lower;
    of_plane.scale = lengths;
    of_plane.own_longitude = middle[0];
    description = fmt::format("x = {} (longitude - {}), y = {} (latitude - {})", lengths[0],
                              extent.lower[0], lengths[1], extent.lower[1]);
  } else {
    const Reference projected = reference_of("");
    OSRSetOS(projected.get(), middle[1], near(middle[0], 0), 1, 0, 0);
    OSRCopyGeogCSFrom(projected.get(), globe.get());
    plane = CoordinateSystem::of(projected.get());
    description =
        fmt::format("oblique stereographic about longitude {}, latitude {}", middle[0], middle[1]);
    const double reach = std::hypot((middle[0] - extent.lower[0]) * lengths[0],
                                    (middle[1] - extent.lower[1]) * lengths[1]);
    if (const double stretch = std::pow(0.5 * reach / OSRGetSemiMajor(globe.get(), nullptr), 2);
        stretch > 0.01)
      notes.push_back(fmt::format("the Earth's curve stretches the raster's corners by {:.0f}%. "
                                  "Cut out a smaller one if that matters.",
                                  100 * stretch));
  }
  of_map = to_file(system, middle, "the bed");
}

Transform Frame::to_file(const CoordinateSystem &system, const Position &middle,
                         const std::string &name) const {
  const CoordinateSystem &file = system.is_known() ? system : map_system;
  Transform transform = of_plane;
  if (file.is_geographic)
    transform.file_longitude = middle[0];
  if (plane.wkt.empty() || file.wkt.empty()) {
    if (file.is_geographic || map_system.is_geographic)
      throw InputError(fmt::format("{} is {}in degrees, and the bed is {}. Name the coordinate "
                                   "system of the other with \", crs=EPSG:NUMBER\".",
                                   name, file.is_geographic ? "" : "not ",
                                   file.is_geographic ? "not" : "so"));
    transform.scale = {file.unit, file.unit};
    return transform;
  }

  const GdalSession session;
  const Reference from = reference_of(plane.wkt), to = reference_of(file.wkt);
  if (OSRIsSame(from.get(), to.get()) != 0)
    return transform;
  transform.forward.reset(OCTNewCoordinateTransformation(from.get(), to.get()),
                          OCTDestroyCoordinateTransformation);
  transform.backward.reset(OCTNewCoordinateTransformation(to.get(), from.get()),
                           OCTDestroyCoordinateTransformation);
  if (!transform.forward || !transform.backward)
    throw InputError(fmt::format("the coordinates of {} cannot be turned into the bed's ({}). "
                                 "Reproject it with gdalwarp or ogr2ogr.",
                                 name, trim(CPLGetLastErrorMsg())));
  return transform;
}

std::pair<Lattice, CoordinateSystem> Frame::georeference(Lattice lattice) const {
  if (!is_affine())
    return {lattice, plane};
  lattice.lower = to_map(lattice.lower);
  lattice.upper = to_map(lattice.upper);
  return {lattice, map_system};
}

CoordinateSystem Frame::believed(const CoordinateSystem &claimed, const Bounds &extent) const {
  const bool fits_the_globe = extent.lower[0] >= -360 && extent.upper[0] <= 360 &&
                              extent.lower[1] >= -90 && extent.upper[1] <= 90;
  return claimed.is_geographic && (!fits_the_globe || map_system.wkt.empty()) ? CoordinateSystem()
                                                                              : claimed;
}

std::string Frame::describe_extent(Lattice lattice) const {
  lattice.lower = to_map(lattice.lower);
  lattice.upper = to_map(lattice.upper);
  return lattice.describe_extent();
}

} // namespace tarn
