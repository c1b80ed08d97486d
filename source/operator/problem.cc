#include "operator/problem.h"

#include "case/friction_law.h"
#include "case/geometry.h"
#include "operator/initial_point.h"
#include "parameters/keys.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

const std::array<const char *, 2> axis_names = {" x", " y"};

void require_at_most_one(const KeyedField &a, const KeyedField &b) {
  if (a && b)
    throw InputError(b.key, a.key + " is set too, and says the same thing. Keep one of them.");
}

void require_none_in_1d(const KeyedField &f, int dim) {
  if (dim == 1 && !f.is_zero())
    throw InputError(f.key, "the case is 1D, so nothing flows along y. Remove the key.");
}

/// Checks values from C++, which have not been through the bindings of the keys.
const Parameters &checked(Parameters &parameters) {
  std::set<const Field *> known;
  for (const Key &key : keys_of(parameters)) {
    known.insert(key.value.field);
    if (key.value.paths == nullptr)
      blaming(key.full_name(), [&] { key.value.set(key.value.get()); });
  }
  for (const auto &[name, field] : parameters.other_fields)
    if (known.count(&field) == 0)
      throw InputError(name, "no such key is kept in other_fields. Remove it from there.");
  return parameters;
}

} // namespace

Problem::Problem(Parameters given, const std::optional<HostDomain> &host,
                 ReadingRules::Edition edition)
    : Problem(std::move(given), host, edition, nullptr) {}

std::unique_ptr<Problem> Problem::refine(const Problem &coarser) {
  return std::unique_ptr<Problem>(new Problem(coarser.parameters, coarser.host,
                                              coarser.reader.frame().rules.edition(), &coarser));
}

Problem::Problem(Parameters given, const std::optional<HostDomain> &host,
                 ReadingRules::Edition edition, const Problem *coarser)
    : parameters(checked(given)), host(host), coarser(coarser), reader(parameters, edition) {
  scheme.manning = FrictionLaw(parameters).is_manning();
  blaming("Plugins", [&] { add_standard_boundaries(reader.plugins, exact, lattice); });
  bed = reader.read_bed("Physics/Bed", parameters.physics.bed,
                        host ? std::optional(host->lattice) : std::nullopt);
  const std::optional<Lattice> raster =
      blaming(bed.key, [&] { return bed ? bed.field->own_lattice() : std::nullopt; });
  const Parameters::Domain domain = in_metres(parameters.domain, reader.frame());
  lattice = host ? match_lattice(domain, raster, host->lattice) : make_lattice(domain, raster);
  lattice = coarser != nullptr ? coarser->lattice.refined(1) : with_geometry(lattice, domain);
  reader.set_domain(lattice);
  scheme.method = &traits_of(parameters.scheme.method);
  if (lattice.is_sphere() && scheme.method->is_classic)
    throw InputError(method_key, "the classic methods know only the plane. Use hweno or muscl.");
  scheme.dim = lattice.dim;
  scheme.spacing = {lattice.full_width(0), lattice.full_width(1)};
  scheme.gravity = parameters.physics.gravity;
  scheme.dry_depth = parameters.scheme.dry_depth;
  scheme.epsilon = parameters.scheme.epsilon;

  read_initial_state();
  exact[0] = reader.read("Exact solution/Surface", parameters.exact_solution.surface);
  for (int a = 0; a < 2; ++a)
    exact[1 + a] = reader.read(std::string("Exact solution/Discharge") + axis_names[a],
                               parameters.exact_solution.discharge[a]);
  require_none_in_1d(exact[2], lattice.dim);
  sides = Sides(reader, lattice, host.value_or(HostDomain()).periodic);
  make_processes(ProcessCatalogue(given));
  warn_of_true_metres();
  if (lattice.circles_the_globe() && !sides.periodic[0])
    warnings.push_back(fmt::format("the domain circles the globe, but is cut at longitude {:.10g}. "
                                   "To join it, set Boundaries/West and East to periodic.",
                                   lattice.lower[0]));
}

/// On most projected maps x and y are the map's own coordinates, so users expect that here too.
void Problem::warn_of_true_metres() const {
  const Frame &frame = reader.frame();
  if (frame.is_stretched() && !reader.keys_in_metres().empty())
    warnings.push_back(fmt::format(
        "the bed's projection stretches lengths, so x and y in {} are not the map's coordinates, "
        "but true metres: {}. Check that they are written for those.",
        fmt::join(reader.keys_in_metres(), ", "), frame.describe()));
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

void Problem::make_processes(const ProcessCatalogue &catalogue) {
  const auto initial = [sample = InitialSampler(*this)](const Position &position) {
    const auto point = sample(position, InitialSampler::Slopes::none);
    return point ? Flow{point->depth, point->value[1], point->value[2]} : Flow();
  };
  ProcessSetup setup = {reader, sides, bed, initial};
  for (const auto &make : catalogue.factories)
    make(setup);
  processes = setup.processes;
  for (std::size_t n = 0; coarser != nullptr && n < processes.size(); ++n)
    processes[n]->coarser = coarser->processes.at(n).get();
  has_weather = setup.has_weather;
  scheme.tilts_at_walls = setup.tilts_surface && !scheme.method->is_classic;
  for (int j = -1; lattice.is_sphere() && j <= lattice.cells[1]; ++j)
    latitudes.emplace_back(lattice.centre(1, j) * degree, lattice.spacing(1) * degree,
                           lattice.radius, setup.rotation);
}

} // namespace tarn
