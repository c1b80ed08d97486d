#include "processes/conduit.h"

#include "case/field_reader.h"
#include "text/text.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/core.h>

namespace tarn {
namespace {

std::array<double, 2> direction_between(const Position &from, const Position &to,
                                        const Lattice &domain) {
  double east = to[0] - from[0];
  if (domain.is_sphere())
    east = std::remainder(east, 360) * std::cos(to[1] * degree);
  const double north = to[1] - from[1], length = std::hypot(east, north);
  return {east / length, north / length};
}

Conduit conduit_along(const Structure &given, const Lattice &domain) {
  std::vector<Position> points = given.points;
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < 2 || points.front() == points.back())
    given.refuse("has both ends in one place. Give the point where it starts, and then that where "
                 "it ends.");
  Conduit conduit;
  for (std::size_t n = 1; n < points.size(); ++n)
    conduit.barrel.length += domain.distance(points[n - 1], points[n]);
  for (Conduit::End &end : conduit.ends) {
    end.place = points[0];
    end.outward = direction_between(points[1], points[0], domain);
    if (domain.is_sphere() && !Bounds{domain.lower, domain.upper}.contains(end.place))
      end.place[0] -= 360 * std::floor((end.place[0] - domain.lower[0]) / 360);
    if (!Bounds{domain.lower, domain.upper}.contains(end.place))
      given.refuse(fmt::format("has an end at {}, outside the domain, {}. Move it inside.",
                               domain.describe(points[0]), domain.describe_extent()));
    std::reverse(points.begin(), points.end());
  }
  return conduit;
}

/// Returns an option that must lie in a range. Without a `usual` value it must be given.
double option_within(const Structure &given, const FieldReader &reader, const std::string &option,
                     std::optional<double> usual, double least, double most, const char *unit) {
  const double value =
      usual ? given.optional_number(option, reader).value_or(*usual) : given.number(option, reader);
  if (!(value >= least && value <= most))
    given.refuse(fmt::format("has {}={:.6g}. Give a value from {:g} to {:g}{}.", option, value,
                             least, most, unit));
  return value;
}

std::optional<double> elevation_option(const Structure &given, const FieldReader &reader,
                                       const std::string &option) {
  const std::optional<double> value = given.optional_number(option, reader);
  if (value && !std::isfinite(*value))
    given.refuse(fmt::format("has {}={}. Give an elevation in m.", option, *value));
  return value;
}

bool has_flap_gate(const Structure &given) {
  const auto option = given.options.find("flap");
  const std::string word =
      option == given.options.end() ? "false" : boost::to_lower_copy(option->second);
  if (word == "true" || word == "yes" || word == "1")
    return true;
  if (word != "false" && word != "no" && word != "0")
    given.refuse("has flap=" + in_quotes(option->second) + ". Give true or false.");
  return false;
}

} // namespace

Conduit Conduit::culvert(const Structure &given, const FieldReader &reader) {
  Conduit conduit = conduit_along(given, reader.domain());
  Barrel &barrel = conduit.barrel;
  barrel.is_round = given.options.count("diameter") > 0;
  if (barrel.is_round == (given.options.count("width") + given.options.count("height") > 0))
    given.refuse(
        fmt::format("has {}. Give diameter= for a round barrel, or width= and height= for "
                    "a box.",
                    barrel.is_round ? "both a diameter and a width or height" : "no size"));
  const auto size = [&](const char *option, double most) {
    return option_within(given, reader, option, std::nullopt, 0.001, most, " m");
  };
  barrel.width = barrel.is_round ? size("diameter", 30) : size("width", 200);
  barrel.height = barrel.is_round ? barrel.width : size("height", 30);
  barrel.manning = option_within(given, reader, "manning", 0.013, 0, 1, " s/m^(1/3)");
  barrel.entrance = option_within(given, reader, "entrance", 0.5, 0, 100, "");
  barrel.gravity = reader.parameters().physics.gravity;
  conduit.ends[0].invert = elevation_option(given, reader, "inlet");
  conduit.ends[1].invert = elevation_option(given, reader, "outlet");
  conduit.has_flap = has_flap_gate(given);
  return conduit;
}

Conduit Conduit::pump_of(const Structure &given, const FieldReader &reader) {
  Conduit conduit = conduit_along(given, reader.domain());
  const double flow = option_within(given, reader, "flow", std::nullopt, 0, 1e4, " m^3/s");
  const std::optional<double> on = elevation_option(given, reader, "on"),
                              off = elevation_option(given, reader, "off");
  if (on && off && *on < *off)
    given.refuse(
        fmt::format("has on={:.6g} below off={:.6g}. It starts when the water at its "
                    "first point rises to on, and stops when that falls to off. Swap them.",
                    *on, *off));
  const double either = on.value_or(off.value_or(-HUGE_VAL));
  conduit.pump = {flow, either, off.value_or(either)};
  return conduit;
}

} // namespace tarn
