#include "driver/simulation.h"

#include "grid/state_vector.h"
#include "operator/survey.h"
#include "output/checkpoint.h"
#include "output/observers.h"
#include "refinement/adaptive_solver.h"
#include "refinement/hosted_solver.h"
#include "time/runge_kutta.h"

#include <fmt/ranges.h>

namespace tarn {
namespace {

void require_room(const Parameters &parameters, int dim, std::size_t points, double present) {
  const int fields = StateFields{dim, traits_of(parameters.scheme.method).has_slopes()}.count();
  const double needed =
      memory_needed(parameters, dim, points, StepPolicy(parameters, true).integrator);

  const std::string size =
      fmt::format("{} cells need about {:.1f} GB of memory", points, needed / 1e9);
  if (points > max_vector_size() / fields)
    throw InputError("Domain/Cells",
                     fmt::format("{}, and the indices of this Trilinos end at {} cells. Use fewer.",
                                 size, max_vector_size() / fields));
  if (needed > present)
    throw InputError(
        "Domain/Cells",
        fmt::format("{}, and the run may use {:.1f} GB. Use fewer cells or more machines.", size,
                    present / 1e9));
}

void require_boundary_ids(const Parameters &parameters, const Grid &grid) {
  for (const auto &condition : parameters.boundaries.by_id)
    if (std::none_of(grid.boundary().begin(), grid.boundary().end(),
                     [&](const BoundaryStrip &strip) { return strip.id == condition.first; }))
      throw InputError(
          "Boundaries/By id",
          fmt::format(
              "no face of the mesh has the boundary id {}. Remove it, or set it on the faces.",
              condition.first));
}

} // namespace

double memory_needed(const Parameters &parameters, int dim, std::size_t points,
                     Integrator integrator) {
  const double records =
      static_cast<double>(sizeof(double) * ((needs_maxima(parameters.output) ? 5 : 0) +
                                            parameters.output.formats.count(Format::report)));
  return static_cast<double>(points) * (bytes_per_point(parameters, dim, integrator) + records);
}

Simulation::Simulation(const Communicator &communicator, const Parameters &parameters,
                       const std::optional<Host> &host, KnownWarnings *known_warnings)
    : given(parameters), host(host), known_warnings(known_warnings),
      memory(memory_per_rank(communicator)) {
  try {
    set_up(communicator, Edition::current);
  } catch (const InputError &error) {
    if (!has_first_edition_checkpoint(communicator, given.output.directory))
      throw;
    refusal = error;
    set_up(communicator, Edition::first);
  }
  given = own_problem->parameters;
}

void Simulation::set_up(const Communicator &communicator, Edition edition) {
  std::unique_ptr<Problem> problem;
  communicator.together([&] {
    problem = std::make_unique<Problem>(given, host ? std::optional(host->domain) : std::nullopt,
                                        edition);
  });
  const Lattice &lattice = problem->lattice;
  if (host && !grid) {
    host_mesh = host->read_mesh(lattice);
    grid = host_mesh.base;
    has_host_levels = !host_mesh.patches.empty();
  }
  if (host)
    require_usable(host_mesh, *problem);
  else
    communicator.together([&] {
      require_room(given, lattice.dim, lattice.box().points(), memory * communicator.size());
    });
  recorder.reset();
  // A host may still ask for its water after an error. Otherwise, memory counts for more.
  if (!host) {
    own_solver.reset();
    grid = make_tiled_grid(communicator.get(), lattice);
  }
  require_boundary_ids(given, *grid);
  own_solver = make_solver_for(*problem);
  own_problem = std::move(problem);
  frozen_revision = -1;
  if (count_cells(state(), given.scheme.dry_depth).open == 0)
    throw InputError("Physics/Bed", "the bed has no data anywhere in the domain. Check the Domain "
                                    "and the raster's no-data value.");
  for (const std::string &warning : review_input(*own_problem, state(), known_warnings))
    own_problem->warnings.push_back(warning);
}

void Simulation::require_usable(const HostMesh &mesh, const Problem &problem) const {
  if (given.refinement.levels > 0)
    throw InputError("Refinement/Levels",
                     "a host's triangulation decides the mesh. Remove the key, refine the "
                     "triangulation, and let the water follow() it.");
  if (!mesh.patches.empty())
    require_levels_for_host(problem);
  mesh.require_balance(problem.sides.periodic);
  std::size_t points = mesh.base->total_points();
  for (const std::vector<MeshPatch> &level : mesh.patches)
    points += level.size() * level.front().box.points();
  const Communicator &communicator = mesh.base->communicator();
  communicator.together(
      [&] { require_room(given, problem.lattice.dim, points, memory * communicator.size()); });
}

std::unique_ptr<Solver> Simulation::make_solver_for(const Problem &problem) const {
  if (has_host_levels)
    return make_hosted_solver(problem, *grid, host_mesh.patches);
  if (given.refinement.levels == 0)
    return make_solver(problem, *grid);
  const int dim = problem.lattice.dim;
  return make_adaptive_solver(problem, *grid,
                              {memory * grid->communicator().size(),
                               memory_needed(given, dim, 1, StepPolicy(given, true).integrator),
                               max_vector_size() / problem.scheme.state_fields().count()});
}

bool Simulation::records_faces() const {
  return grid->communicator().max(own_solver->ledger.face_volumes.empty() ? 0 : 1) > 0;
}

void Simulation::set_up_again(Edition edition) {
  const Communicator communicator(grid->communicator().get());
  const bool has_face_volumes = records_faces();
  set_up(communicator, edition);
  if (has_face_volumes)
    own_solver->ledger.record_faces(*grid, own_solver->fluxes());
  make_recorder();
}

void Simulation::make_recorder() {
  recorder.emplace(*own_problem, *own_solver, purpose);
  if (rules().edition() == Edition::current)
    return;
  const std::set<std::string> &disputed = rules().disputed();
  own_problem->warnings.push_back(fmt::format(
      "the run began under an earlier Tarn, and goes on reading its files as that did, which may "
      "be wrong about units, depths, masks and true lengths. {} For the right reading, run without "
      "--resume.",
      disputed.empty() && refusal
          ? std::string("A new run would be refused: ") + refusal->what()
          : fmt::format("This concerns {:.1000}.", fmt::to_string(fmt::join(disputed, ", ")))));
}

void Simulation::prepare_output() {
  if (recorder)
    return;
  try {
    make_recorder();
  } catch (const InputError &error) {
    if (rules().edition() == Edition::first || own_solver->status().steps > 0 ||
        !has_first_edition_checkpoint(grid->communicator(), given.output.directory))
      throw;
    refusal = error;
    set_up_again(Edition::first);
  }
}

bool Simulation::begin_output(bool resume) {
  if (is_recording)
    throw InputError("the output has begun already. Call end_output() first.");
  prepare_output();
  const std::filesystem::path folder = parameters().output.directory;
  grid->communicator().on_root([&] { lock.emplace(folder); });
  stepping_seconds = 0;
  bool has_resumed = false;
  try {
    has_resumed = resume && load_checkpoint();
    if (refusal && !has_resumed && own_solver->status().steps == 0)
      throw InputError(*refusal);
    grid->communicator().on_root([&] {
      remove_drafts(parameters().output);
      // A run that is at its end already writes the same results again.
      set_aside = !has_resumed ? set_results_aside(parameters().output)
                  : parameters().time.end == own_solver->status().time
                      ? ""
                      : set_final_results_aside(parameters().output);
    });
    has_resumed ? recorder->resume() : recorder->begin();
  } catch (const std::runtime_error &) {
    recorder.reset();
    lock.reset();
    throw;
  }
  is_recording = true;
  checkpoint_time = own_solver->status().time;
  since_checkpoint = {};
  return has_resumed;
}

void Simulation::require_recording() const {
  if (!is_recording)
    throw InputError("the output has not begun. Call begin_output() first.");
}

Summary Simulation::end_output(Summary summary) {
  require_recording();
  is_recording = false;
  summary.stepping_seconds = grid->communicator().max(stepping_seconds);
  summary.rebalances = rebalances;
  recorder->end(summary);
  recorder.reset();
  lock.reset();
  return summary;
}

void Simulation::step(double limit) {
  const Stopwatch watch;
  own_solver->step(is_recording ? recorder->next_stop(limit) : limit);
  stepping_seconds += watch.seconds();
  observe();
}

void Simulation::observe() {
  if (is_recording)
    recorder->observe();
}

std::shared_ptr<const FrozenLevels> Simulation::frozen_state() {
  if (frozen_revision == own_solver->revision)
    return frozen;
  const std::array<bool, 2> &periodic = own_problem->sides.periodic;
  for (std::size_t level = frozen_layouts.size(); level <= host_mesh.cells.size(); ++level) {
    const std::shared_ptr<const Grid> cells =
        level == 0
            ? grid
            : std::make_shared<Grid>(*grid, static_cast<int>(level), host_mesh.cells[level - 1]);
    frozen_layouts.push_back({cells, std::make_shared<HaloPlan>(HaloPlan::for_padded_copies(
                                         *cells, FrozenState::margin, periodic))});
  }
  // A copy that the host still holds must not change.
  if (frozen.use_count() != 1)
    frozen = std::make_shared<FrozenLevels>(frozen_layouts,
                                            own_problem->scheme.method->has_slopes(), periodic);
  frozen->capture(state());
  frozen_revision = own_solver->revision;
  return frozen;
}

void Simulation::require_point_values(const std::vector<double> &values) const {
  grid->communicator().together([&] {
    std::size_t points = 0;
    for (const StateView *level = &state(); level != nullptr; level = level->finer())
      points += level->grid().own_points() -
                std::count(level->covered().begin(), level->covered().end(), 1);
    if (values.size() != points)
      throw InputError(
          fmt::format("{} values were given for {} points. Give one for each of state().points().",
                      values.size(), points));
    const auto bad =
        std::find_if(values.begin(), values.end(), [](double v) { return !std::isfinite(v); });
    if (bad != values.end())
      throw InputError("the value at " +
                       grid->lattice().describe(forwarded.points()[bad - values.begin()]) +
                       " is not finite. Give 0 at solid points.");
  });
}

} // namespace tarn
