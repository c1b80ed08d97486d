#include "operator/problem.h"

#include "input/domain.h"
#include "input/keys.h"
#include "input/plugin_arguments.h"
#include "input/text.h"

namespace tarn {
namespace {

const std::array<const char *, 2> axis_names = {" x", " y"};

void require_steady(const KeyedField &f) {
  if (f && f.field->depends_on_time())
    throw InputError(f.key, "this field cannot change in time. Remove t from the expression, or "
                            "name the table's first column x.");
}

void require_at_most_one(const KeyedField &a, const KeyedField &b) {
  if (a && b)
    throw InputError(b.key, a.key + " is set too, and says the same thing. Keep one of them.");
}

void require_none_in_1d(const KeyedField &f, int dim) {
  if (dim == 1 && f && (f.depends_on_position() || f.field->depends_on_time() || f({0, 0}, 0) != 0))
    throw InputError(f.key, "the case is 1D, so nothing flows along y. Remove the key.");
}

/// Values from C++ have not been through the checks of the keys.
const Parameters &checked(Parameters &parameters) {
  for (const Key &key : keys_of(parameters))
    if (key.value.paths == nullptr && key.full_name() != "Output/Gauges")
      blaming(key.full_name(), [&] { key.value.set(key.value.get()); });
  return parameters;
}

} // namespace

Problem::Problem(Parameters given, const std::optional<HostDomain> &host)
    : parameters(checked(given)), reader(parameters) {
  blaming("Plugins", [&] { add_standard_boundaries(reader.plugins, exact, lattice); });
  bed = reader.read("Physics/Bed", parameters.physics.bed);
  const std::optional<Lattice> raster = bed ? bed.field->own_lattice() : std::nullopt;
  lattice = host ? match_lattice(parameters.domain, raster, host->lattice)
                 : make_lattice(parameters.domain, raster);
  periodic = host.value_or(HostDomain()).periodic;
  reader.set_domain(lattice);
  manning = reader.read("Physics/Manning", parameters.physics.manning);
  require_steady(manning);

  scheme.method = parameters.scheme.method;
  scheme.dim = lattice.dim;
  scheme.spacing = {lattice.spacing(0), lattice.spacing(1)};
  scheme.gravity = parameters.physics.gravity;
  scheme.dry_depth = parameters.scheme.dry_depth;
  scheme.epsilon = parameters.scheme.epsilon;

  read_initial_state();
  exact[0] = reader.read("Exact solution/Surface", parameters.exact_solution.surface);
  for (int a = 0; a < 2; ++a)
    exact[1 + a] = reader.read(std::string("Exact solution/Discharge") + axis_names[a],
                               parameters.exact_solution.discharge[a]);
  require_none_in_1d(exact[2], lattice.dim);
  read_boundaries();

  sources = parameters.physics.source_objects;
  for (const std::string &call : split(parameters.physics.sources, ';'))
    if (!call.empty())
      sources.push_back(make_plugin<std::shared_ptr<Source>>(reader, "Physics/Sources", call));
}

void Problem::read_initial_state() {
  const Parameters::InitialState &given = parameters.initial_state;
  surface = reader.read("Initial state/Surface", given.surface);
  depth = reader.read("Initial state/Depth", given.depth);
  require_at_most_one(surface, depth);
  for (int a = 0; a < 2; ++a) {
    discharge[a] =
        reader.read(std::string("Initial state/Discharge") + axis_names[a], given.discharge[a]);
    velocity[a] =
        reader.read(std::string("Initial state/Velocity") + axis_names[a], given.velocity[a]);
    require_at_most_one(discharge[a], velocity[a]);
  }
  require_none_in_1d(discharge[1], lattice.dim);
  require_none_in_1d(velocity[1], lattice.dim);
}

void Problem::read_boundaries() {
  const Parameters::Boundaries &given = parameters.boundaries;
  const std::array conditions = {given.west, given.east, given.south, given.north};
  const std::array<std::string, 4> keys = {"Boundaries/West", "Boundaries/East", "Boundaries/South",
                                           "Boundaries/North"};
  const auto wraps = [](const BoundaryCondition &c) {
    return PluginCall(c.text).name == "periodic";
  };
  wall = read_boundary("Boundaries", "wall");
  for (int side = 0; side < 4; ++side) {
    sides[side] = read_boundary(keys[side], conditions[side]);
    const int axis = side_axis(side);
    if (axis >= lattice.dim) {
      if (!split_kind(conditions[side].text).second.empty())
        throw InputError(keys[side], "a 1D case has no such side. Use West or East.");
    } else if (periodic[axis] && !sides[side]->is_wall()) {
      throw InputError(keys[side], "the mesh is periodic on this side. Remove the key.");
    } else if (wraps(conditions[side])) {
      if (!wraps(conditions[side ^ 1]))
        throw InputError(keys[side], "this side is periodic, but " + keys[side ^ 1] +
                                         " is not. Make both periodic, or neither.");
      periodic[axis] = true;
    }
  }
  for (const auto &[id, condition] : given.by_id) {
    by_id[id] = read_boundary("Boundaries/By id", condition);
    if (wraps(condition))
      throw InputError("Boundaries/By id",
                       "an id cannot be periodic. Use West and East, or South and North.");
  }
}

std::shared_ptr<const Boundary> Problem::read_boundary(const std::string &key,
                                                       const BoundaryCondition &condition) const {
  if (condition.object)
    return condition.object;
  return make_plugin<std::shared_ptr<Boundary>>(reader, key, condition.text, condition.value);
}

const Boundary &Problem::boundary(const Grid &grid, const Index &point, int side) const {
  if (const auto own = by_id.find(grid.boundary_id(point, side)); own != by_id.end())
    return *own->second;
  const int axis = side_axis(side);
  return point[axis] == (side_outward(side) < 0 ? 0 : lattice.cells[axis] - 1) ? *sides[side]
                                                                               : *wall;
}

} // namespace tarn
