#include "boundaries/sides.h"

#include "boundaries/standard_boundaries.h"
#include "case/plugin_arguments.h"
#include "text/text.h"

#include <fmt/core.h>

#include <limits>

namespace tarn {
namespace {

constexpr std::array side_keys = {"Boundaries/West", "Boundaries/East", "Boundaries/South",
                                  "Boundaries/North"};
constexpr double infinity = std::numeric_limits<double>::infinity();

bool wraps(const std::string &text) {
  return PluginCall(text).name == "periodic";
}

/// Takes from= or to= out of `call`, as a coordinate of the lattice along `side`.
double take_end(PluginCall &call, const char *name, double otherwise, const FieldReader &reader,
                const Lattice &lattice, int side) {
  const auto entry = call.named.extract(name);
  if (entry.empty())
    return otherwise;
  if (lattice.dim == 1)
    throw InputError(fmt::format("a side of a 1D case is one point. Remove {}=.", name));
  const int axis = side_axis(side);
  Position middle = lattice.middle();
  middle[axis] = side_outward(side) < 0 ? lattice.lower[axis] : lattice.upper[axis];
  Position given = reader.frame().to_map(middle);
  given[1 - axis] = reader.constant(entry.mapped());
  return reader.frame().from_map(given)[1 - axis];
}

} // namespace

Sides::Sides(const FieldReader &reader, const Lattice &lattice,
             const std::array<bool, 2> &periodic_mesh)
    : periodic(periodic_mesh),
      wall(make_plugin<std::shared_ptr<Boundary>>(reader, "Boundaries", "wall")) {
  const Parameters::Boundaries &given = reader.parameters().boundaries;
  const std::array conditions = {given.west, given.east, given.south, given.north};
  for (int side = 2; lattice.is_sphere() && side < 4; ++side)
    if (periodic[1] || wraps(conditions[side].text))
      throw InputError(side_keys[side],
                       "a sphere is not periodic from south to north. Use wall or open.");
  for (int side = 0; side < 4; ++side)
    blaming(side_keys[side], [&] {
      read_side(reader, lattice, side, conditions[side]);
      const int axis = side_axis(side);
      if (axis >= lattice.dim) {
        if (!split_kind(conditions[side].text).second.empty())
          throw InputError("a 1D case has no such side. Use West or East.");
      } else if (periodic[axis] && !stretches.back().boundary->is_wall()) {
        throw InputError("the mesh is periodic on this side. Remove the key.");
      } else if (wraps(conditions[side].text)) {
        if (!wraps(conditions[side ^ 1].text))
          throw InputError(
              fmt::format("this side is periodic, but {} is not. Make both periodic, or neither.",
                          side_keys[side ^ 1]));
        periodic[axis] = true;
      }
    });

  read_outline(reader);

  constexpr const char *key = "Boundaries/By id";
  for (const auto &[id, condition] : given.by_id) {
    by_id[id] =
        condition.object
            ? condition.object
            : make_plugin<std::shared_ptr<Boundary>>(reader, key, condition.text, condition.value);
    if (wraps(condition.text))
      throw InputError(key, "an id cannot be periodic. Use West and East, or South and North.");
  }
}

void Sides::read_side(const FieldReader &reader, const Lattice &lattice, int side,
                      const BoundaryCondition &condition) {
  const char *key = side_keys[side];
  stretches.push_back({key, side, -infinity, infinity, condition.object ? condition.object : wall});
  if (condition.object)
    return;

  const int along = 1 - side_axis(side);
  const std::vector<std::string> parts = split_items(condition.text);
  if (parts.empty())
    throw InputError("the value is empty. Write wall, or another condition.");
  for (const std::string &part : parts) {
    PluginCall call(part);
    const bool is_partial = call.named.count("from") + call.named.count("to") > 0;
    if (call.name == "periodic" && (is_partial || parts.size() > 1))
      throw InputError("only a whole side can be periodic. Remove all but that word.");
    if (!is_partial && &part != parts.data())
      throw InputError(in_quotes(part) +
                       " would hide all before it. Put it first, or limit it with from= and to=.");
    const double from = take_end(call, "from", -infinity, reader, lattice, side);
    const double to = take_end(call, "to", infinity, reader, lattice, side);
    const auto boundary =
        make_plugin<std::shared_ptr<Boundary>>(reader, key, call, condition.value);
    stretches.push_back({key, side, from, to, boundary, call.name});
    if (!is_partial)
      continue;

    int faces = 0;
    for (int n = 0; n < lattice.cells[along]; ++n)
      faces += lattice.centre(along, n) >= from && lattice.centre(along, n) < to ? 1 : 0;
    if (faces == 0) {
      const Position lower = reader.frame().to_map(lattice.lower),
                     upper = reader.frame().to_map(lattice.upper);
      throw InputError(fmt::format(
          "{} holds the centre of no face. The side runs from {} = {:.10g} to {:.10g} in {} cells: "
          "give a longer stretch of it, the lower end first.",
          in_quotes(part), "xy"[along], lower[along], upper[along], lattice.cells[along]));
    }
    if (PassiveBoundary *river = PassiveBoundary::of(*boundary))
      river->stretching =
          (std::min(to, lattice.upper[along]) - std::max(from, lattice.lower[along])) /
          (faces * lattice.spacing(along));
  }
}

void Sides::read_outline(const FieldReader &reader) {
  constexpr const char *key = "Boundaries/Outline";
  const BoundaryCondition &condition = reader.parameters().boundaries.outline;
  if (condition.object) {
    outline = condition.object;
  } else {
    const PluginCall call = blaming(key, [&] { return PluginCall(condition.text); });
    static const std::set<std::string> straight = {"periodic", "absorbing", "discharge", "flow",
                                                   "rating curve"};
    if (straight.count(call.name) + call.named.count("from") + call.named.count("to") > 0 ||
        split_items(condition.text).size() > 1)
      throw InputError(key, in_quotes(condition.text) +
                                " needs a straight side. Give one condition for the whole outline, "
                                "such as open, normal depth: or surface:. Physics/Sources can let "
                                "a river in, and \"cut:\" in the bed can wall off a part.");
    outline = make_plugin<std::shared_ptr<Boundary>>(reader, key, call, condition.value);
  }
  if (!outline->is_wall() && traits_of(reader.parameters().scheme.method).is_classic)
    throw InputError(key, "the classic methods treat no-data cells only as walls. Use hweno.");
}

bool Sides::may_send_tides() const {
  const auto may_send = [](const Boundary &boundary) {
    return !boundary.is_wall() && PassiveBoundary::of(boundary) == nullptr;
  };
  return may_send(*outline) ||
         std::any_of(stretches.begin(), stretches.end(),
                     [&](const Stretch &stretch) { return may_send(*stretch.boundary); }) ||
         std::any_of(by_id.begin(), by_id.end(),
                     [&](const auto &entry) { return may_send(*entry.second); });
}

const Boundary &Sides::at(const Grid &grid, const Index &point, int side) const {
  if (const auto own = by_id.find(grid.boundary_id(point, side)); own != by_id.end())
    return *own->second;
  const Lattice &lattice = grid.lattice();
  const int axis = side_axis(side);
  if (point[axis] != (side_outward(side) < 0 ? 0 : lattice.cells[axis] - 1))
    return *wall;
  const double along = lattice.centre(1 - axis, point[1 - axis]);
  return *std::find_if(stretches.rbegin(), stretches.rend(), [&](const Stretch &stretch) {
            return stretch.side == side && along >= stretch.from && along < stretch.to;
          })->boundary;
}

} // namespace tarn
