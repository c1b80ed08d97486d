#include "fields/ground_scale.h"

#include "gis/gdal_session.h"

#include <ogr_srs_api.h>

#include <cmath>

namespace tarn {
namespace {

constexpr double radians_per_degree = M_PI / 180;

/// Within this angle in degrees, a map counts as north up.
constexpr double least_turn = 0.1;

/// A place from the Earth's centre, in m. Unlike longitudes, this is smooth at the poles and the
/// date line.
using Geocentric = std::array<double, 3>;

double dot(const Geocentric &a, const Geocentric &b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// The globe under a map.
class Globe {
public:
  explicit Globe(const CoordinateSystem &map)
      : unit(map.unit), projected(map.reference()),
        geographic(OSRCloneGeogCS(projected.get()), OSRRelease) {
    if (!geographic)
      return;
    OSRSetAxisMappingStrategy(geographic.get(), OAMS_TRADITIONAL_GIS_ORDER);
    inverse.reset(OCTNewCoordinateTransformation(projected.get(), geographic.get()),
                  OCTDestroyCoordinateTransformation);
    radius = OSRGetSemiMajor(geographic.get(), nullptr);
    squared_ratio = std::pow(OSRGetSemiMinor(geographic.get(), nullptr) / radius, 2);
    angular_unit = OSRGetAngularUnits(geographic.get(), nullptr);
  }

  /// Returns the longitude and the latitude in radians, or NaN.
  Position angles(Position place) const {
    if (!inverse || OCTTransform(inverse.get(), 1, place.data(), &place[1], nullptr) == 0)
      return {NAN, NAN};
    return {place[0] * angular_unit, place[1] * angular_unit};
  }

  /// Returns the way on the ground for one unit of the map along `axis`.
  Geocentric tangent(const Position &place, int axis) const {
    constexpr double metres = 100;
    const double step = metres / unit;
    Position before = place, after = place;
    before[axis] -= step;
    after[axis] += step;
    Geocentric way = locate(after);
    const Geocentric start = locate(before);
    for (int n = 0; n < 3; ++n)
      way[n] = (way[n] - start[n]) / (2 * step);
    return way;
  }

  double radius = NAN;

private:
  Geocentric locate(const Position &place) const {
    const auto [longitude, latitude] = angles(place);
    const double normal =
        radius / std::sqrt(1 - (1 - squared_ratio) * std::pow(std::sin(latitude), 2));
    return {normal * std::cos(latitude) * std::cos(longitude),
            normal * std::cos(latitude) * std::sin(longitude),
            normal * squared_ratio * std::sin(latitude)};
  }

  double unit, squared_ratio = NAN, angular_unit = NAN;
  std::shared_ptr<void> projected, geographic, inverse;
};

/// Rounds a value, so that another machine's sine gives the same grid.
double to_nine_digits(double value) {
  const double unit = std::pow(10, 8 - std::floor(std::log10(value)));
  return std::round(value * unit) / unit;
}

} // namespace

std::optional<GroundScale> GroundScale::of(const CoordinateSystem &map, const Bounds &part) {
  if (map.wkt.empty() || map.is_geographic)
    return std::nullopt;
  const GdalSession session;
  const Globe globe(map);
  const Position middle = part.middle();
  const auto [longitude, latitude] = globe.angles(middle);
  const Geocentric along_x = globe.tangent(middle, 0), along_y = globe.tangent(middle, 1),
                   east = {-std::sin(longitude), std::cos(longitude), 0},
                   north = {-std::sin(latitude) * std::cos(longitude),
                            -std::sin(latitude) * std::sin(longitude), std::cos(latitude)};
  GroundScale scale = {};
  scale.metres = {to_nine_digits(std::sqrt(dot(along_x, along_x))),
                  to_nine_digits(std::sqrt(dot(along_y, along_y)))};
  if (!std::isnormal(scale.metres[0] * scale.metres[1]))
    return std::nullopt;
  scale.degrees = {longitude / radians_per_degree, latitude / radians_per_degree};
  scale.turn = std::atan2(dot(along_x, north), dot(along_x, east)) / radians_per_degree;

  for (const double x : {part.lower[0], middle[0], part.upper[0]})
    for (const double y : {part.lower[1], middle[1], part.upper[1]}) {
      const Geocentric u = globe.tangent({x, y}, 0), v = globe.tangent({x, y}, 1);
      const double a = std::sqrt(dot(u, u)), b = std::sqrt(dot(v, v));
      const double cosine = dot(u, v) / (a * b), area = a * b * std::sqrt(1 - cosine * cosine);
      if (!std::isfinite(area))
        continue;
      // Axes that are not square on the ground change the length of a diagonal.
      const double shear = 0.5 * std::abs(cosine);
      scale.error_of_map =
          std::max({scale.error_of_map, shear, std::abs(a / map.unit - 1),
                    std::abs(b / map.unit - 1), std::abs(area / (map.unit * map.unit) - 1)});
      scale.error_of_scaling =
          std::max({scale.error_of_scaling, shear, std::abs(a / scale.metres[0] - 1),
                    std::abs(b / scale.metres[1] - 1)});
    }
  const double reach = std::hypot((middle[0] - part.lower[0]) * scale.metres[0],
                                  (middle[1] - part.lower[1]) * scale.metres[1]);
  scale.error_of_plane =
      std::pow(reach / globe.radius, 2) / (std::abs(scale.turn) < least_turn ? 4 : 2);
  return scale;
}

CoordinateSystem GroundScale::local_plane(const CoordinateSystem &map) const {
  const GdalSession session;
  const auto plane = CoordinateSystem().reference();
  // Of the conformal projections, only the oblique Mercator can turn its axes.
  constexpr double azimuth = 45;
  if (std::abs(turn) < least_turn)
    OSRSetOS(plane.get(), degrees[1], degrees[0], 1, 0, 0);
  else
    OSRSetHOMAC(plane.get(), degrees[1], degrees[0], azimuth, azimuth + turn, 1, 0, 0);
  OSRCopyGeogCSFrom(plane.get(), map.reference().get());
  return CoordinateSystem::of(plane.get());
}

} // namespace tarn
