#include "fields/frame.h"

#include "fields/ground_scale.h"
#include "gis/gdal_session.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <cpl_error.h>
#include <fmt/core.h>
#include <ogr_srs_api.h>

#include <cmath>

namespace tarn {
namespace {

/// Equal metres for equal units of the map keep the raster's cells and edges. That serves while no
/// length is wrong by more than this share.
constexpr double tolerated_distortion = 0.01;

/// A projection that is truer than this, as UTM and the national grids are, is taken at its word.
constexpr double tolerated_stretch = 0.015;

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

/// Returns the metres in a degree of longitude and of latitude.
Position degree_lengths(void *reference, double latitude) {
  const double major = OSRGetSemiMajor(reference, nullptr);
  const double squared_ratio = std::pow(OSRGetSemiMinor(reference, nullptr) / major, 2);
  const double w = 1 - (1 - squared_ratio) * std::pow(std::sin(latitude * degree), 2);
  const double across = major / std::sqrt(w) * degree;
  return {across * std::cos(latitude * degree), across * squared_ratio / w};
}

/// Returns whether the degrees in the middle of `reference` are as long as those all over `part`.
bool has_even_degrees(const CoordinateSystem &system, const Bounds &reference, const Bounds &part) {
  const auto globe = system.reference();
  const double length = degree_lengths(globe.get(), reference.middle()[1])[0];
  const auto distortion = [&](double latitude) {
    return std::abs(degree_lengths(globe.get(), latitude)[0] / length - 1);
  };
  return std::max(distortion(part.lower[1]), distortion(part.upper[1])) <= tolerated_distortion;
}

/// Returns the site's corners, or else the raster's. Longitudes run on from the lower corner's.
Bounds domain_on_map(const Frame::Site &site, const Bounds &extent, bool is_geographic) {
  Bounds part = extent;
  std::copy_n(site.lower.begin(), std::min<std::size_t>(site.lower.size(), 2), part.lower.begin());
  std::copy_n(site.upper.begin(), std::min<std::size_t>(site.upper.size(), 2), part.upper.begin());
  if (!is_geographic)
    return part;
  const double width = part.upper[0] - part.lower[0];
  // The other corner of a raster may be in the other convention. Two corners that are given in
  // falling order lie on either side of the date line, unless they are merely swapped.
  if (site.lower.empty() || site.upper.empty() || width < -180)
    if (width <= 0 || (width > 360 && site.lower.empty() != site.upper.empty()))
      part.upper[0] -= 360 * std::floor(width / 360);
  return part;
}

} // namespace

Position Transform::to_file(const Position &place) const {
  const Position result =
      apply(forward.get(), {origin[0] + place[0] / scale[0], origin[1] + place[1] / scale[1]});
  return {near(result[0], file_longitude) / file_unit, result[1] / file_unit};
}

Position Transform::from_file(Position place) const {
  place = apply(backward.get(), {place[0] * file_unit, place[1] * file_unit});
  return {(near(place[0], own_longitude) - origin[0]) * scale[0],
          (place[1] - origin[1]) * scale[1]};
}

Bounds Transform::from_file(const Bounds &box) const {
  Transform unwrapped = *this;
  unwrapped.own_longitude.reset();
  const double middle = box.middle()[0], turns = std::round((near(middle, own_longitude) - middle));
  return {unwrapped.from_file(Position{box.lower[0] + turns, box.lower[1]}),
          unwrapped.from_file(Position{box.upper[0] + turns, box.upper[1]})};
}

Bounds inscribed_box(const Transform &transform, const Bounds &box) {
  Bounds inside = {transform.from_file(box.lower), transform.from_file(box.upper)};
  box.for_each_edge_point([&](int side, const Position &point) {
    const int a = side_axis(side);
    const double coordinate = transform.from_file(point)[a];
    double &bound = side_outward(side) < 0 ? inside.lower[a] : inside.upper[a];
    bound = side_outward(side) < 0 ? std::max(bound, coordinate) : std::min(bound, coordinate);
  });
  return inside;
}

void Frame::adopt(const CoordinateSystem &system, const Bounds &extent) {
  const GdalSession session;
  if (on_sphere) {
    if (system.is_geographic)
      plane = map_system = system;
    const Transform transform = to_file(system, extent.middle(), "the bed");
    return place_on_sphere(transform.is_affine() ? extent : inscribed_box(transform, extent));
  }
  plane = map_system = system;
  Frame first = *this;
  first.lay_on_raster(extent);
  lay_on_domain(extent);
  if (description == first.description)
    return;
  if (rules.keeps_first_for("the grid's place on the map")) {
    first.rules = rules;
    *this = first;
  } else if (site.mesh && !holds(*site.mesh, extent) && first.holds(*site.mesh, extent)) {
    // A host has made its mesh for that frame, and Tarn cannot change it.
    first.notes.push_back(fmt::format(
        "the mesh lies in the coordinates of the whole raster, whose projection stretches lengths "
        "there. For true ones, make the mesh in these metres: {}.",
        description));
    first.rules = rules;
    *this = first;
  }
}

void Frame::lay_on_sphere() {
  on_sphere = true;
  plane = map_system = CoordinateSystem::named("degrees");
  if (!site.upper.empty())
    place_on_sphere({{0, 0}, {0, 0}});
  else if (site.mesh)
    place_on_sphere({site.mesh->lower, site.mesh->upper});
}

/// Takes `extent` for any corner that is not given.
void Frame::place_on_sphere(const Bounds &extent) {
  Bounds part = domain_on_map(site, extent, true);
  // An ocean may be wider than half the globe, so falling longitudes always cross the date line.
  if (part.upper[0] < part.lower[0])
    part.upper[0] += 360;
  of_plane.own_longitude = (site.mesh ? site.mesh->middle() : part.middle())[0];
  of_map = of_plane;
  if (!site.lower.empty() || !site.upper.empty())
    own_window = part;
}

void Frame::lay_on_raster(const Bounds &extent) {
  if (map_system.is_geographic)
    return project_degrees(extent);
  of_plane.scale = {map_system.unit, map_system.unit};
  if (map_system.unit != 1)
    description = fmt::format("x and y are the raster's times {}", map_system.unit);
  of_map = of_plane;
}

void Frame::lay_on_domain(const Bounds &extent) {
  const Bounds part = domain_on_map(site, extent, map_system.is_geographic);
  // Corners in the wrong order are refused later, with their key.
  const bool is_proper = part.lower[0] < part.upper[0] && part.lower[1] < part.upper[1];
  if (!map_system.is_geographic) {
    lay_on_raster(extent);
    correct_stretch(is_proper ? part : extent);
    if (is_proper && has_stretch)
      place_window(part, extent);
    return;
  }
  if (!is_proper || std::max(-part.lower[1], part.upper[1]) > 90) {
    if (site.lower.size() == 2 && site.upper.size() == 2)
      throw InputError(is_proper && part.lower[1] < -90 ? "Domain/Lower corner"
                                                        : "Domain/Upper corner",
                       "the bed is in degrees, and the domain runs over " +
                           Lattice{2, part.lower, part.upper}.describe_extent() +
                           ". Give the longitude and then the latitude, of the south-west corner "
                           "as the lower one and of the north-east corner as the upper one.");
    return lay_on_raster(extent);
  }
  // A small raster keeps one frame, whatever part of it is computed.
  if (extent.upper[0] - extent.lower[0] < 180 && has_even_degrees(map_system, extent, extent) &&
      has_even_degrees(map_system, extent, part))
    return lay_on_raster(extent);
  project_degrees(part);
  place_window(part, extent);
}

void Frame::project_degrees(const Bounds &part) {
  const auto globe = map_system.reference();
  const Position middle = part.middle(), lengths = degree_lengths(globe.get(), middle[1]);
  if (has_even_degrees(map_system, part, part)) {
    of_plane.origin = part.lower;
    of_plane.scale = lengths;
    of_plane.own_longitude = middle[0];
    description = fmt::format("x = {} (longitude - {}), y = {} (latitude - {})", lengths[0],
                              part.lower[0], lengths[1], part.lower[1]);
  } else {
    const auto projected = CoordinateSystem().reference();
    OSRSetOS(projected.get(), middle[1], near(middle[0], 0), 1, 0, 0);
    OSRCopyGeogCSFrom(projected.get(), globe.get());
    plane = CoordinateSystem::of(projected.get());
    description =
        fmt::format("oblique stereographic about longitude {}, latitude {}", middle[0], middle[1]);
    const double reach = std::hypot((middle[0] - part.lower[0]) * lengths[0],
                                    (middle[1] - part.lower[1]) * lengths[1]);
    if (const double stretch = std::pow(0.5 * reach / OSRGetSemiMajor(globe.get(), nullptr), 2);
        stretch > tolerated_distortion)
      notes.push_back(fmt::format("the Earth's curve stretches the domain's corners by {:.0f}%. "
                                  "Set Domain/Geometry to sphere, or choose a smaller one.",
                                  100 * stretch));
  }
  of_map = to_file(map_system, middle, "the bed");
}

void Frame::correct_stretch(const Bounds &part) {
  const std::optional<GroundScale> ground = GroundScale::of(map_system, part);
  if (!ground || ground->error_of_map <= tolerated_stretch)
    return;
  has_stretch = true;
  double error = ground->error_of_scaling;
  if (error <= std::max(tolerated_distortion, ground->error_of_plane)) {
    of_plane.origin = part.lower;
    of_plane.scale = ground->metres;
    description = fmt::format("x = {} (easting - {}), y = {} (northing - {})", ground->metres[0],
                              part.lower[0], ground->metres[1], part.lower[1]);
  } else {
    error = ground->error_of_plane;
    plane = ground->local_plane(map_system);
    of_plane = {};
    description = fmt::format("conformal about longitude {:.8g}, latitude {:.8g}",
                              ground->degrees[0], ground->degrees[1]);
    notes.push_back(fmt::format(
        "the bed's projection distorts the domain unevenly, by {:.0f}%, so Tarn computes on a "
        "rectangle of a projection of its own, whose edges are not the map's. To keep all of the "
        "raster, reproject it to UTM with gdalwarp.",
        100 * ground->error_of_scaling));
  }
  if (error > tolerated_distortion)
    notes.push_back(fmt::format("the projection stretches the domain's corners by {:.0f}%. Choose "
                                "a smaller domain if that matters.",
                                100 * error));
  of_map = to_file(map_system, part.middle(), "the bed");
}

void Frame::place_window(const Bounds &part, const Bounds &extent) {
  if (site.lower.empty() && site.upper.empty())
    return;
  own_window = of_map.is_affine() ? of_map.from_file(part)
                                  : Bounds{from_map(part.lower), from_map(part.upper)};
  if (of_map.is_affine())
    return;
  // The rectangle through two corners bulges out of the map's box, and may so leave the raster.
  const bool circles_globe = map_system.is_geographic && extent.upper[0] - extent.lower[0] > 359;
  const auto is_on_raster = [&](Position place) {
    const Position middle = extent.middle();
    if (map_system.is_geographic)
      place[0] = circles_globe ? middle[0] : near(place[0], middle[0]);
    // A corner on the raster's edge may have been rounded.
    for (int a = 0; a < 2; ++a)
      place[a] += 1e-6 * (middle[a] - place[a]);
    return extent.contains(place);
  };
  bool bulges = false;
  own_window->for_each_edge_point([&](int /*side*/, const Position &point) {
    bulges = bulges || !is_on_raster(to_map(point));
  });
  if (bulges && is_on_raster(part.lower) && is_on_raster(part.upper))
    own_window = inscribed_box(of_map, part);
}

bool Frame::holds(const Lattice &mesh, const Bounds &extent) const {
  const auto is_at = [&](const std::vector<double> &given, const Position &corner, bool is_lower) {
    if (given.size() != 2)
      return true;
    const Position place = !own_window ? from_map({given[0], given[1]})
                           : is_lower  ? own_window->lower
                                       : own_window->upper;
    return std::hypot(place[0] - corner[0], place[1] - corner[1]) < 1e-3 * mesh.spacing(0);
  };
  if (site.lower.size() == 2 || site.upper.size() == 2)
    return is_at(site.lower, mesh.lower, true) && is_at(site.upper, mesh.upper, false);
  const Position first = mesh.centre({0, 0}),
                 last = mesh.centre({mesh.cells[0] - 1, mesh.cells[1] - 1});
  return extent.contains(to_map(first)) && extent.contains(to_map(last));
}

Transform Frame::to_file(const CoordinateSystem &system, const Position &middle,
                         const std::string &name) const {
  const CoordinateSystem &file = system.is_known() ? system : map_system;
  Transform transform = of_plane;
  if (file.is_geographic)
    transform.file_longitude = middle[0];
  if (plane.wkt.empty() || file.wkt.empty()) {
    if (on_sphere)
      throw InputError(name + " is not in degrees, and the case is on the sphere. Name its "
                              "coordinate system with \", crs=EPSG:NUMBER\".");
    if (file.is_geographic || map_system.is_geographic)
      throw InputError(fmt::format("{} is {}in degrees, and the bed is {}. Name the coordinate "
                                   "system of the other with \", crs=EPSG:NUMBER\".",
                                   name, file.is_geographic ? "" : "not ",
                                   file.is_geographic ? "not" : "so"));
    if (has_stretch) {
      transform = of_map;
      transform.file_unit = file.unit / map_system.unit;
    } else {
      transform.scale = {file.unit, file.unit};
    }
    return transform;
  }

  const GdalSession session;
  const auto from = plane.reference(), to = file.reference();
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
  if (!is_affine() || on_sphere)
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
  if (on_sphere)
    return lattice.describe_extent();
  lattice.lower = to_map(lattice.lower);
  lattice.upper = to_map(lattice.upper);
  return lattice.describe_extent();
}

} // namespace tarn
