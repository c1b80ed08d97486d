#include "processes/storm_path.h"

#include "text/text.h"

#include <fmt/core.h>

namespace tarn {
namespace {

FileSource track_source(const std::string &text, const FieldReader &reader) {
  const auto [kind, rest] = split_kind(text);
  if (kind != "file" || split_items(text).size() != 1)
    throw InputError(in_quotes(text) + " does not name one track. Write, for example, \"file: "
                                       "bal092008.dat\".");
  return reader.file_source(rest);
}

Position nearest_in(const Lattice &lattice, Position place) {
  if (lattice.is_sphere())
    place[0] = lattice.middle()[0] + std::remainder(place[0] - lattice.middle()[0], 360);
  for (int a = 0; a < 2; ++a)
    place[a] = std::clamp(place[a], lattice.lower[a], lattice.upper[a]);
  return place;
}

/// Returns the metres to the east and north that have the distance and bearing of a great circle.
Position offset_on_globe(const Position &from, const Position &to) {
  Lattice globe;
  globe.radius = Parameters::Domain().radius;
  const double across = (to[0] - from[0]) * degree, own = from[1] * degree, other = to[1] * degree;
  const double bearing = std::atan2(std::cos(other) * std::sin(across),
                                    std::cos(own) * std::sin(other) -
                                        std::sin(own) * std::cos(other) * std::cos(across));
  const double distance = globe.distance(from, to);
  return {distance * std::sin(bearing), distance * std::cos(bearing)};
}

/// A projection may be far from true where a storm is born. So a place outside the domain keeps its
/// distance and bearing from the nearest inside, where the map shows which way is north.
Position place_on_plane(const Position &degrees, const Transform &to_degrees,
                        const Lattice &lattice) {
  constexpr double step = 10;
  Position place = lattice.middle();
  for (int pass = 0; pass < 3; ++pass) {
    const Position anchor = nearest_in(lattice, place), there = to_degrees.to_file(anchor),
                   x = offset_on_globe(there, to_degrees.to_file({anchor[0] + step, anchor[1]})),
                   y = offset_on_globe(there, to_degrees.to_file({anchor[0], anchor[1] + step})),
                   way = offset_on_globe(there, degrees);
    const double scale = step / (x[0] * y[1] - x[1] * y[0]);
    place = {anchor[0] + scale * (way[0] * y[1] - way[1] * y[0]),
             anchor[1] + scale * (x[0] * way[1] - x[1] * way[0])};
  }
  return place;
}

/// Fills the gaps in one quantity whose neighbours are at most a day apart.
void bridge_gaps(std::vector<StormFix> &fixes, double StormFix::*member) {
  std::optional<std::size_t> last;
  for (std::size_t n = 0; n < fixes.size(); ++n) {
    if (std::isnan(fixes[n].*member))
      continue;
    if (last && fixes[n].time - fixes[*last].time <= 86400) {
      const StormFix &before = fixes[*last], &after = fixes[n];
      for (std::size_t gap = *last + 1; gap < n; ++gap)
        fixes[gap].*member = before.*member + (after.*member - before.*member) *
                                                  (fixes[gap].time - before.time) /
                                                  (after.time - before.time);
    }
    last = n;
  }
}

} // namespace

StormPath::StormPath(const std::string &text, const FieldReader &reader, const KeyedField &coriolis)
    : source(track_source(text, reader)), lattice(reader.domain()),
      start_date(reader.parameters().time.start_date) {
  if (lattice.dim == 1)
    throw InputError("the case is 1D, and a storm needs two dimensions. Make it 2D, or give "
                     "Physics/Wind x and Air pressure.");
  if (lattice.is_sphere() && lattice.radius < 2 * storm_reach)
    throw InputError("the sphere is too small for a storm. Give Domain/Radius in m.");
  const double end = reader.parameters().time.end.value_or(0);
  place(StormTrack::read(source, start_date), reader.frame(), coriolis);
  check_speed();
  require_cover(0, end);
  fill_gaps(end, reader.frame().notes);
  check_approach(end, reader.frame().notes);
}

void StormPath::place(const StormTrack &track, const Frame &frame, const KeyedField &coriolis) {
  fixes = track.fixes;
  const std::string file = source.path.string();
  const bool has_map = !frame.map().wkt.empty(),
             is_in_degrees = track.is_in_degrees || frame.map().is_geographic;
  if (is_in_degrees && !has_map)
    throw InputError(file + " is in degrees, and the case has no place on the globe. Set "
                            "Domain/Geometry to sphere, name the bed's coordinate system with \", "
                            "crs=EPSG:NUMBER\", or give a table with x and y in m.");
  Transform to_degrees;
  double own_latitude = 0;
  if (has_map) {
    to_degrees = frame.to_file(CoordinateSystem::named("degrees"), {0, 0}, file);
    own_latitude = to_degrees.to_file(lattice.middle())[1];
  } else if (const double f = coriolis(lattice.middle(), 0); std::abs(f) > 0) {
    own_latitude = std::asin(std::clamp(f / (2 * earths_rotation), -1.0, 1.0)) / degree;
  } else {
    throw InputError("nothing says which way the storm turns. Set Physics/Coriolis to "
                     "1.46e-4*sin(latitude), which is negative in the south.");
  }
  if (!lattice.is_sphere() && !coriolis)
    frame.notes.push_back(
        fmt::format("Physics/Storm: the plane has no Coriolis force, which adds to a surge. Set "
                    "Physics/Coriolis to {:.3g}, or to 0 to do without.",
                    2 * earths_rotation * std::sin(own_latitude * degree)));

  for (std::size_t n = 0; n < fixes.size(); ++n) {
    Position &place = fixes[n].place;
    if (is_in_degrees && (std::abs(place[1]) > 90 || track.length_units[0]))
      throw InputError(fixes[n].origin + ": x and y are no longitude and latitude, as the case's "
                                         "are. Give the track in degrees.");
    latitudes.push_back(is_in_degrees ? place[1] : own_latitude);
    if (lattice.is_sphere()) {
      if (n > 0)
        place[0] -= 360 * std::round((place[0] - fixes[n - 1].place[0]) / 360);
    } else if (is_in_degrees) {
      place = place_on_plane(place, to_degrees, lattice);
    } else {
      for (int a = 0; a < 2; ++a)
        place[a] *= track.length_units[a].value_or(frame.map().unit) / frame.map().unit;
      place = frame.from_map(place);
    }
    if (!std::isfinite(place[0] + place[1]))
      throw InputError(fixes[n].origin + ": the place is not on the bed's map. Check the "
                                         "coordinates of both.");
  }
}

/// A wrong sign or unit would drag the storm across the domain.
void StormPath::check_speed() const {
  constexpr double fastest = 100;
  for (std::size_t n = 1; n < fixes.size(); ++n) {
    const double way = lattice.distance(fixes[n - 1].place, fixes[n].place),
                 time = fixes[n].time - fixes[n - 1].time;
    // Places are rounded to a tenth of a degree, also those that are minutes apart.
    if (way > fastest * time + 16e3)
      throw InputError(fmt::format("{}: the storm has moved {:.0f} km in {:.8g} s, which none "
                                   "does. Check the place, and the unit of the times.",
                                   fixes[n].origin, way / 1000, time));
  }
}

void StormPath::fill_gaps(double end, std::vector<std::string> &notes) {
  for (const auto member : {&StormFix::max_wind, &StormFix::central_pressure,
                            &StormFix::max_wind_radius, &StormFix::ambient_pressure})
    bridge_gaps(fixes, member);
  std::set<std::string> told;
  for (std::size_t n = 0; n < fixes.size(); ++n) {
    StormFix &fix = fixes[n];
    const bool is_used =
        (n == 0 || fixes[n - 1].time < end) && (n + 1 == fixes.size() || fixes[n + 1].time > 0);
    const auto fill = [&](double &value, double estimate, const char *what, const char *rule) {
      if (!std::isnan(value))
        return;
      value = estimate;
      if (is_used && told.insert(what).second)
        notes.push_back(fmt::format("{}: the track has no {}, so here and in any later such gap it "
                                    "is estimated by the rule of {}. Give it if you know it.",
                                    fix.origin, what, rule));
    };
    if (std::isnan(fix.max_wind) && std::isnan(fix.central_pressure)) {
      if (is_used)
        throw InputError(fix.origin + ": the storm has neither a wind nor a pressure. Give one of "
                                      "them, or remove the row.");
      fix.max_wind = 0;
    }
    constexpr double wind_of_one_hectopascal = 6.7 * 1852 / 3600, exponent = 0.644, calm = 101000;
    const char *rule = "Atkinson and Holliday (1977)";
    fill(fix.max_wind,
         wind_of_one_hectopascal *
             std::pow(std::max(calm - fix.central_pressure, 0.0) / 100, exponent),
         "maximum wind", rule);
    fill(fix.central_pressure,
         calm - 100 * std::pow(fix.max_wind / wind_of_one_hectopascal, 1 / exponent),
         "central pressure", rule);
    fill(fix.max_wind_radius,
         46400 * std::exp(-0.0155 * fix.max_wind + 0.0169 * std::abs(latitudes[n])),
         "radius of maximum wind", "Willoughby et al. (2006)");
    if (std::isnan(fix.ambient_pressure))
      fix.ambient_pressure = n > 0 ? fixes[n - 1].ambient_pressure : 101300;
  }
}

void StormPath::check_approach(double end, std::vector<std::string> &notes) const {
  const auto distance_at = [&](double time) {
    const Position centre = between_fixes(time).centre;
    return lattice.distance(centre, nearest_in(lattice, centre));
  };
  constexpr int samples = 256;
  double in_run = std::min(distance_at(0), distance_at(end));
  std::pair nearest = {distance_at(fixes[0].time), fixes[0].time};
  for (std::size_t n = 1; n < fixes.size(); ++n)
    for (int s = 1; s <= samples; ++s) {
      const double time = fixes[n - 1].time + (fixes[n].time - fixes[n - 1].time) * s / samples,
                   distance = distance_at(time);
      nearest = std::min(nearest, {distance, time});
      in_run = time >= 0 && time <= end ? std::min(in_run, distance) : in_run;
    }
  if (nearest.first >= storm_reach)
    throw InputError(fmt::format(
        "the storm of {} comes no nearer to the domain than {:.0f} km, and reaches only {:.0f} km. "
        "Check that it is the right one, and that longitudes to the west are negative.",
        source.path.string(), nearest.first / 1000, storm_reach / 1000));
  if (in_run > 0.5 * storm_reach)
    notes.push_back(fmt::format(
        "Physics/Storm: during the run its centre stays {:.0f} km from the domain, where it has "
        "faded. It is nearest at {}. Check Time/Start date and Time/End.",
        in_run / 1000, describe_time(nearest.second)));
}

std::string StormPath::describe_time(double time) const {
  constexpr double millennium = 3e10;
  std::string seconds = fmt::format("t = {:.8g} s", time);
  if (start_date.empty() || std::abs(time) > millennium)
    return seconds;
  return fmt::format("{} ({})",
                     describe_date(std::round(*parse_start_date(start_date).seconds() + time)),
                     seconds);
}

void StormPath::require_cover(double from, double to) const {
  constexpr double slack = 1e-3;
  if (source.hold || (from >= fixes.front().time - slack && to <= fixes.back().time + slack))
    return;
  throw InputError(
      key, fmt::format("the track in {} runs from {} to {}, and the run needs it at {}. Change "
                       "Time/Start date or Time/End, or add \", outside=hold\" to let the storm "
                       "stand at the ends of its track.",
                       source.path.string(), describe_time(fixes.front().time),
                       describe_time(fixes.back().time),
                       describe_time(from < fixes.front().time - slack ? from : to)));
}

StormState StormPath::at(double time) const {
  require_cover(time, time);
  return between_fixes(time);
}

StormState StormPath::between_fixes(double time) const {
  const double within = std::clamp(time, fixes.front().time, fixes.back().time);
  const std::size_t next =
      std::partition_point(fixes.begin(), fixes.end() - 1,
                           [&](const StormFix &fix) { return fix.time <= within; }) -
      fixes.begin();
  const std::size_t last = next > 0 ? next - 1 : 0;
  const StormFix &a = fixes[last], &b = fixes[next];
  const double rate = next > last ? 1 / (b.time - a.time) : 0, share = (within - a.time) * rate;
  const auto mix = [share](double from, double to) { return from + share * (to - from); };
  const double latitude = mix(latitudes[last], latitudes[next]) * degree;
  StormState storm = {{mix(a.place[0], b.place[0]), mix(a.place[1], b.place[1])},
                      {},
                      mix(a.max_wind, b.max_wind),
                      std::max(mix(a.ambient_pressure - a.central_pressure,
                                   b.ambient_pressure - b.central_pressure),
                               0.0),
                      mix(a.max_wind_radius, b.max_wind_radius),
                      2 * earths_rotation * std::sin(latitude)};
  for (int axis = 0; axis < 2 && (within == time || !source.hold); ++axis) {
    const double metres =
        lattice.is_sphere() ? lattice.radius * degree * (axis == 0 ? std::cos(latitude) : 1) : 1;
    storm.velocity[axis] = (b.place[axis] - a.place[axis]) * metres * rate;
  }
  return storm;
}

} // namespace tarn
