#include "refinement/hierarchy.h"

#include "grid/memory_archive.h"
#include "refinement/outline_hints.h"
#include "refinement/partition.h"
#include "refinement/remeshing.h"
#include "refinement/step_plan.h"

namespace tarn {
namespace {

/// Returns the boxes of the `old` patches that are not among the `next`.
std::vector<Box> lost_boxes(const std::vector<MeshPatch> &old, const std::vector<MeshPatch> &next) {
  std::set<Index> kept;
  for (const MeshPatch &patch : next)
    kept.insert(patch.box.first);
  std::vector<Box> lost;
  for (const MeshPatch &patch : old)
    if (kept.count(patch.box.first) == 0)
      lost.push_back(patch.box);
  return lost;
}

/// Returns the `kept` currents, and for all other faces those of their parents, in order.
std::vector<CurrentRecord> inherited_currents(const Lattice &lattice,
                                              const std::vector<CurrentRecord> &of_parents,
                                              std::vector<CurrentRecord> kept) {
  for (CurrentRecord record : of_parents) {
    const Index parent = {static_cast<int>(record[0]), static_cast<int>(record[1])};
    lattice.children_of({parent, {1, 1}}).for_each_point([&](const Index &child) {
      std::copy(child.begin(), child.end(), record.begin());
      kept.push_back(record);
    });
  }
  std::stable_sort(kept.begin(), kept.end(), [](const CurrentRecord &a, const CurrentRecord &b) {
    return std::tie(a[0], a[1], a[2]) < std::tie(b[0], b[1], b[2]);
  });
  return kept;
}

/// Gives a new level's processes what those of the coarser level remember.
void copy_memory(const Grid &grid, const std::vector<GridProcess *> &from,
                 const std::vector<GridProcess *> &to) {
  MemoryArchive archive(grid);
  for (const std::vector<GridProcess *> *processes : {&from, &to}) {
    for (GridProcess *process : *processes) {
      GridMemory memory(archive, process->name);
      process->persist(memory);
    }
    archive.rewind();
  }
}

} // namespace

template <typename Number>
Hierarchy<Number>::Hierarchy(const Problem &problem, const Grid &grid) : grids(1), added(1) {
  levels.push_back(std::make_unique<Level<Number>>(problem, grid));
  now = levels[0]->status();
  instruction_set = levels[0]->instruction_set;
  halo_traffic = levels[0]->halo_traffic;
}

template <typename Number>
double Hierarchy<Number>::planned_step(int number) const {
  std::vector<LevelPace> paces;
  for (int n = number; n <= finest_level(); ++n)
    paces.push_back(
        {levels[n]->stable_step(), static_cast<double>(levels[n]->grid().total_points())});
  return cheapest_step(paces);
}

template <typename Number>
void Hierarchy<Number>::step(double limit) {
  ++revision;
  Level<Number> &base = *levels[0];
  base.request = request;
  base.counted_step = counted_step;
  const double dt = planned_step(0);
  step_level(0, limit - now.time <= dt * (1 + 1e-9) ? limit : now.time + dt);
  settle_volume();
  greatest_request = base.greatest_request;
  now.time = base.status().time;
  now.steps = base.status().steps;
  now.integrator = base.status().integrator;
  now.cfl = base.status().cfl;
}

template <typename Number>
void Hierarchy<Number>::step_level(int number, double limit) {
  Level<Number> &own = *levels[number];
  Joint *inner = number < finest_level() ? joints[number].get() : nullptr;
  const Status before = own.status();
  if (inner != nullptr)
    inner->ghosts.before_coarse_step();
  own.step(limit);
  now.repeated_steps += own.status().repeated_steps - before.repeated_steps;
  now.cell_steps += static_cast<double>(own.grid().total_points());
  now.min_depth = std::min(now.min_depth, own.status().min_depth);
  if (number > 0) {
    joints[number - 1]->fluxes.after_fine_step();
    own.measures.widen(joints[number - 1]->ghosts.extremes);
  }

  if (inner != nullptr) {
    inner->ghosts.after_coarse_step();
    Level<Number> &finer = *levels[number + 1];
    finer.measures.widen(inner->ghosts.extremes);
    for (const double end = own.status().time; finer.status().time < end;) {
      const double rest = end - finer.status().time;
      const double steps =
          std::ceil(rest / (Level<Number>::longest_stretch * planned_step(number + 1)));
      step_level(number + 1, steps <= 1 ? end : finer.status().time + rest / steps);
    }
    if (inner->concentrations)
      inner->concentrations->correct();
    inner->fluxes.correct(debt.overdrawn[number]);
  }
  const bool has_changed_finer =
      own.equations.processes.move_water(own.status().time - before.time);
  const int last = has_changed_finer || inner == nullptr ? finest_level() : number + 1;
  for (int finer = last; finer > number; --finer) {
    take_added_volume(finer);
    joints[finer - 1]->restriction.apply();
  }
  take_added_volume(number);
  if (watcher != nullptr && number > 0)
    watcher->after_level_step(number);
}

template <typename Number>
void Hierarchy<Number>::settle_volume() {
  typename VolumeDebt<Number>::Levels all;
  for (const auto &one : levels)
    all.push_back(one.get());
  debt.settle(all);
  if (std::exchange(debt.has_paid, false))
    restrict_from(finest_level());
}

template <typename Number>
void Hierarchy<Number>::restrict_from(int number) {
  for (int coarse = number - 1; coarse >= 0; --coarse)
    joints[coarse]->restriction.apply();
}

template <typename Number>
double Hierarchy<Number>::volume_added() const {
  const Grid &base = levels[0]->grid();
  double volume = 0;
  for (std::size_t n = 0; n < added.size(); ++n)
    volume += added[n].over_ranks(base.communicator()).value() *
              base.lattice().refined(static_cast<int>(n)).full_area();
  return volume;
}

template <typename Number>
const Problem &Hierarchy<Number>::problem_at(int number) {
  if (number == 0)
    return levels[0]->problem;
  const Problem &coarser = problem_at(number - 1);
  if (static_cast<int>(finer_problems.size()) < number)
    levels[0]->grid().communicator().together(
        [&] { finer_problems.push_back(Problem::refine(coarser)); });
  return *finer_problems[number - 1];
}

template <typename Number>
int Hierarchy<Number>::finest_level_within(const Bounds &bounds) {
  int number = finest_level();
  while (number > 0 && !grids[number]->reaches(bounds))
    --number;
  return number;
}

template <typename Number>
Mesh Hierarchy<Number>::mesh() const {
  Mesh all;
  for (int number = 1; number <= finest_level(); ++number)
    all.push_back(grids[number]->patches());
  return all;
}

template <typename Number>
void Hierarchy<Number>::remesh(const Mesh &next, Origin origin) {
  const Mesh old = mesh();
  if (old == next)
    return;
  ++revision;
  if (watcher != nullptr)
    watcher->before_remesh(next);
  const int finest = static_cast<int>(next.size());
  added.resize(std::max(added.size(), next.size() + 1));
  debt.overdrawn.resize(added.size());
  debt.resampled.resize(added.size());

  for (int number = finest_level(); number > 0 && origin == Origin::coarser_level; --number)
    if (const auto lost = lost_boxes(old[number - 1], number <= finest ? next[number - 1]
                                                                       : std::vector<MeshPatch>());
        !lost.empty())
      coarsen(*levels[number - 1], *levels[number], lost, debt.resampled[number - 1]);

  joints.resize(finest);
  levels.resize(finest + 1);
  grids.resize(finest + 1);
  for (int number = 1; number <= finest; ++number)
    if (!levels[number] || old[number - 1] != next[number - 1]) {
      joints[number - 1].reset();
      if (number < finest)
        joints[number].reset();
      replace_level(number, next[number - 1], origin);
    }
  join_levels();
  restrict_from(finest);
  if (watcher != nullptr)
    watcher->after_remesh();
}

template <typename Number>
void Hierarchy<Number>::replace_level(int number, const std::vector<MeshPatch> &patches,
                                      Origin origin) {
  const Level<Number> &coarser = *levels[number - 1];
  const Level<Number> *old = origin == Origin::coarser_level ? levels[number].get() : nullptr;
  auto grid = std::make_unique<Grid>(levels[0]->grid(), number, patches);
  const std::vector<char> hints = outline_hints(*levels[0], coarser, *grid);
  Heritage<Number> heritage = {&*levels[0]->equations.blocks.sea, &hints};
  std::optional<FieldSet::Predecessor> predecessor;
  if (old != nullptr) {
    predecessor.emplace(FieldSet::Predecessor{old->solution.fields, {old->grid(), *grid}});
    heritage.predecessor = &*predecessor;
    heritage.terrain = &old->solution.terrain;
  }
  auto made = std::make_unique<Level<Number>>(problem_at(number), *grid, heritage, coarser);
  FieldSet &fields = made->solution.fields;
  for (const PointArray<double> *record : coarser.solution.fields.level_records())
    fields.inherit(fields.add_level_record(record->name));

  if (origin == Origin::coarser_level) {
    ProcessList<Number> &processes = made->equations.processes;
    if (old == nullptr)
      copy_memory(*grid, coarser.equations.processes.all, processes.all);
    Prolongation<Number> prolongation(coarser, *made);
    prolongation.set_fields();
    for (PointArray<double> *array : fields.scalars())
      fields.inherit(*array);

    // The bed goes to where it is now, and then the kept points get back their very digits.
    const double time = coarser.status().time;
    for (GridProcess *process : processes.all)
      process->abandon_step(time);
    Terrain<Number> &terrain = made->solution.terrain;
    if (coarser.solution.terrain.moved_bed.is_used) {
      processes.move_bed(time);
      fields.inherit(terrain.array);
    }
    if (old != nullptr)
      predecessor->kept.copy(old->solution.state.data(), made->solution.state.data(),
                             made->solution.unknowns.count());
    made->equations.blocks.set_lasting_currents(inherited_currents(
        grid->lattice(), coarser.equations.blocks.lasting_currents(),
        old != nullptr ? old->equations.blocks.lasting_currents() : std::vector<CurrentRecord>()));
    prolongation.set_water(debt.resampled[number - 1]);
    fields.exchange_halos();
  }
  fields.predecessor = nullptr;
  made->start(old != nullptr ? *old : coarser);
  levels[number] = std::move(made);
  grids[number] = std::move(grid);
}

template <typename Number>
void Hierarchy<Number>::join_levels() {
  for (int number = 0; number < finest_level(); ++number)
    if (!joints[number])
      joints[number] = std::make_unique<Joint>(*levels[number], *levels[number + 1]);
  for (int number = finest_level(); number >= 0; --number) {
    Level<Number> &own = *levels[number];
    const bool is_finest = number == finest_level();
    Level<Number> *finer = is_finest ? nullptr : levels[number + 1].get();
    own.solution.finer = is_finest ? nullptr : &finer->view();
    if (is_finest)
      own.solution.covered.clear();
    own.equations.rivers.finer = is_finest ? nullptr : &finer->equations.rivers;
    own.equations.rivers.finer_edges = is_finest ? nullptr : &finer->measures.river_edges;
    own.equations.processes.meet(is_finest ? nullptr : &finer->equations.processes);
    if (own.transport)
      own.transport->after_carrying = [this, number](std::size_t field) {
        if (number > 0)
          joints[number - 1]->concentrations->after_fine_step(field);
        if (number < finest_level())
          joints[number]->concentrations->after_coarse_step(field);
      };

    CoarseGhosts<Number> *outer = number > 0 ? &joints[number - 1]->ghosts : nullptr,
                         *inner = is_finest ? nullptr : &joints[number]->ghosts;
    own.equations.before_stage = [=](int stage, double start, double dt, const Number *input) {
      if (outer != nullptr)
        outer->before_fine_stage(stage, start, dt);
      if (inner != nullptr)
        inner->before_coarse_stage(stage, input);
    };
    if (outer != nullptr)
      own.equations.blocks.fill_coarse_strips = [=](BlockWork<Number> &block) {
        outer->fill(block);
      };
  }
}

template <typename Number>
void Hierarchy<Number>::persist_mesh(Archive &archive) {
  const auto numbers_of = [](const Mesh &of) {
    std::vector<double> numbers;
    for (std::size_t n = 0; n < of.size(); ++n)
      for (const auto &[box, owner] : of[n])
        numbers.insert(numbers.end(), {static_cast<double>(n + 1), 1.0 * box.first[0],
                                       1.0 * box.first[1], 1.0 * box.size[0], 1.0 * box.size[1]});
    return numbers;
  };
  const std::vector<double> own = numbers_of(mesh());
  std::vector<double> saved = own;
  archive.value("patches", saved);
  if (saved == own)
    return;
  Mesh next;
  for (std::size_t n = 0; n + 5 <= saved.size(); n += 5) {
    const auto number = [&](int m) { return static_cast<int>(saved[n + m]); };
    next.resize(number(0));
    next.back().push_back({{{number(1), number(2)}, {number(3), number(4)}}});
  }
  for (std::vector<MeshPatch> &patches : next)
    share_along_curve(patches, std::vector<double>(patches.size(), 1),
                      levels[0]->grid().communicator().size());
  LevelWatcher *const kept = std::exchange(watcher, nullptr);
  remesh(next, Origin::initial_state);
  watcher = kept;
}

template <typename Number>
void Hierarchy<Number>::persist(Archive &archive) {
  persist_mesh(archive);
  for (const auto &one : levels)
    archive.on_level(one->grid(), [&] { one->persist(archive); });
  Status totals = now;
  archive.value("repeated steps of all levels", totals.repeated_steps);
  archive.value("cell steps of all levels", totals.cell_steps);
  archive.value("least depth of all levels", totals.min_depth);
  std::size_t n_sums = added.size();
  archive.value("levels so far", n_sums);
  added.resize(std::max(added.size(), n_sums));
  for (std::size_t n = 0; n < added.size(); ++n)
    if (n < n_sums)
      archive.sum("added depth of level " + std::to_string(n), added[n]);
    else
      added[n] = {};
  debt.persist(archive);
  if (!archive.is_loading())
    return;
  ++revision;
  now = levels[0]->status();
  now.repeated_steps = totals.repeated_steps;
  now.cell_steps = totals.cell_steps;
  now.min_depth = totals.min_depth;
  restrict_from(finest_level());
}

template class Hierarchy<float>;
template class Hierarchy<double>;

} // namespace tarn
