// Moves a Simulation to another partition, or to a host's next mesh.

#include "driver/balance.h"
#include "driver/simulation.h"
#include "grid/memory_archive.h"

namespace tarn {

void Simulation::migrate(const std::function<std::shared_ptr<Grid>()> &make_grid) {
  const bool has_face_volumes = records_faces();
  MemoryArchive migrating(*grid);
  persist(migrating);
  std::optional<Recorder::Plugged> plugged;
  if (recorder)
    plugged = recorder->plugged_observers();
  recorder.reset();
  own_solver.reset();
  grid = make_grid();
  own_solver = make_solver_for(*own_problem);
  frozen_revision = -1;
  if (has_face_volumes && !own_solver->has_levels())
    own_solver->ledger.record_faces(*grid, own_solver->fluxes());
  if (plugged)
    recorder.emplace(*own_problem, *own_solver, purpose, *plugged);
  migrating.migrate_to(*grid);
  persist(migrating);
  if (recorder)
    recorder->resume();
}

void Simulation::follow(HostMesh next) {
  next.require_ground_of(*grid);
  require_usable(next, *own_problem);
  const std::vector<Block> &old = grid->all_blocks(), &blocks = next.base->all_blocks();
  if (std::equal(
          old.begin(), old.end(), blocks.begin(), blocks.end(),
          [](const Block &a, const Block &b) { return a.box == b.box && a.owner == b.owner; }))
    next.base = grid;
  if (next.base == grid && next.cells == host_mesh.cells)
    return;

  const Stopwatch watch;
  ++n_mesh_changes;
  frozen.reset();
  frozen_layouts.clear();
  frozen_revision = -1;
  if (next.base != grid || !has_host_levels) {
    has_host_levels = has_host_levels || !next.patches.empty();
    migrate([&] { return next.base; });
  }
  host_mesh = std::move(next);
  if (has_host_levels)
    own_solver->follow(host_mesh.patches);
  stepping_seconds += watch.seconds();
}

void Simulation::balance_load() {
  // A plugin's observer has been promised that its points stay as they are.
  const Solver::Status status = own_solver->status();
  if (grid->communicator().size() == 1 || status.steps % 100 != 10 ||
      !parameters().output.observers.empty())
    return;
  const Stopwatch watch;
  // A partition is taken to last about as long as the one before it.
  const double steps = std::min((*parameters().time.end - status.time) / own_solver->stable_step(),
                                static_cast<double>(status.steps - last_balance + 1000));
  const double most_points =
      0.5 * memory / memory_needed(parameters(), own_problem->lattice.dim, 1, status.integrator);
  if (const std::vector<int> owners = better_owners(state(), steps, most_points); !owners.empty()) {
    migrate(
        [&] { return make_tiled_grid(grid->communicator().get(), own_problem->lattice, owners); });
    last_balance = status.steps;
    ++rebalances;
  }
  stepping_seconds += watch.seconds();
}

} // namespace tarn
