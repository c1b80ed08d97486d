#include "operator/problem.h"

#include "input/domain.h"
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

} // namespace

Problem::Problem(const Parameters &parameters) : end_time(parameters.time.end.value_or(0)) {
  const FieldReader reader(parameters);
  bed = reader.read("Physics/Bed", parameters.physics.bed);
  lattice = make_lattice(parameters.domain, bed ? bed.field->own_lattice() : std::nullopt);
  require_steady(bed);
  if (bed)
    blaming(bed.key, [&] { bed.field->fit(lattice, end_time); });
  manning = read(reader, "Physics/Manning", parameters.physics.manning);
  require_steady(manning);

  scheme.method = parameters.scheme.method;
  scheme.dim = lattice.dim;
  scheme.spacing = {lattice.spacing(0), lattice.spacing(1)};
  scheme.gravity = parameters.physics.gravity;
  scheme.dry_depth = parameters.scheme.dry_depth;
  scheme.epsilon = parameters.scheme.epsilon;

  read_initial_state(reader, parameters);
  exact[0] = read(reader, "Exact solution/Surface", parameters.exact_solution.surface);
  for (int a = 0; a < 2; ++a)
    exact[1 + a] = read(reader, std::string("Exact solution/Discharge") + axis_names[a],
                        parameters.exact_solution.discharge[a]);
  require_none_in_1d(exact[2], lattice.dim);
  read_boundaries(reader, parameters.boundaries);
}

KeyedField Problem::read(const FieldReader &reader, const std::string &key, const std::string &text,
                         Abscissa unnamed) const {
  KeyedField result = reader.read(key, text, unnamed);
  if (result)
    blaming(key, [&] { result.field->fit(lattice, end_time); });
  return result;
}

void Problem::read_initial_state(const FieldReader &reader, const Parameters &parameters) {
  const Parameters::InitialState &given = parameters.initial_state;
  surface = read(reader, "Initial state/Surface", given.surface);
  depth = read(reader, "Initial state/Depth", given.depth);
  require_at_most_one(surface, depth);
  for (int a = 0; a < 2; ++a) {
    discharge[a] =
        read(reader, std::string("Initial state/Discharge") + axis_names[a], given.discharge[a]);
    velocity[a] =
        read(reader, std::string("Initial state/Velocity") + axis_names[a], given.velocity[a]);
    require_at_most_one(discharge[a], velocity[a]);
  }
  require_none_in_1d(discharge[1], lattice.dim);
  require_none_in_1d(velocity[1], lattice.dim);
}

void Problem::read_boundaries(const FieldReader &reader, const Parameters::Boundaries &given) {
  const std::array<std::string, 4> texts = {given.west, given.east, given.south, given.north};
  const std::array<std::string, 4> keys = {"Boundaries/West", "Boundaries/East", "Boundaries/South",
                                           "Boundaries/North"};
  for (int side = 0; side < 4; ++side) {
    boundaries[side] =
        blaming(keys[side], [&] { return read_boundary(reader, keys[side], texts[side]); });
    const bool wraps = normalise(texts[side]) == "periodic";
    if (side_axis(side) >= lattice.dim) {
      if (!split_kind(texts[side]).second.empty())
        throw InputError(keys[side], "a 1D case has no such side. Use West or East.");
    } else if (wraps && normalise(texts[side ^ 1]) != "periodic") {
      throw InputError(keys[side], "this side is periodic, but " + keys[side ^ 1] +
                                       " is not. Make both periodic, or neither.");
    } else {
      periodic[side_axis(side)] = wraps;
    }
  }
}

std::unique_ptr<Boundary> Problem::read_boundary(const FieldReader &reader, const std::string &key,
                                                 const std::string &text) const {
  const auto [kind, argument] = split_kind(text);
  if (kind == "surface" || kind == "incident wave") {
    if (argument.empty())
      throw InputError(in_quotes(kind) + " needs the water's elevation. Write \"" + kind +
                       ": FIELD\".");
    const KeyedField level = read(reader, key, argument, Abscissa::time);
    return kind == "surface" ? make_surface_boundary(level) : make_incident_wave(level);
  }
  if (kind != "wall" && kind != "periodic" && kind != "open" && kind != "exact")
    throw InputError(
        "the boundary " + in_quotes(kind) + " is unknown. " +
        suggest(kind, {"wall", "open", "periodic", "exact", "surface:", "incident wave:"}));
  if (!argument.empty())
    throw InputError(in_quotes(kind) + " takes no value. Remove all from the colon on.");
  if (kind == "exact" && !exact[0])
    throw InputError("\"exact\" needs Exact solution/Surface. Set that key.");
  if (kind == "exact")
    return make_exact_boundary(exact, lattice);
  return kind == "open" ? make_open_boundary() : make_wall();
}

} // namespace tarn
