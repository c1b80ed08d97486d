#include "operator/operator.h"

#include "base/foreign_error.h"
#include "base/precision.h"
#include "base/threads.h"
#include "operator/blocked_conditions.h"
#include "operator/jump.h"
#include "operator/source_sweep.h"

#include <fmt/core.h>

#include <cmath>

namespace tarn {
namespace {

template <typename Number>
bool has_solids(const HaloPlan::OwnBlock &block, Terrain<Number> &terrain, bool with_halo) {
  BlockShape shape = block.shape;
  if (!with_halo)
    shape.halo_x = shape.halo_y = 0;
  const BlockAccess<Number, Number> at(block, terrain.fields.count(), terrain.values.data(),
                                       terrain.halo);
  for (int j = -shape.halo_y; j < shape.ny + shape.halo_y; ++j) {
    const int margin = shape.contains(0, j) ? shape.halo_x : 0;
    for (int i = -margin; i < shape.nx + margin; ++i)
      if (at({i, j}, TerrainFields::solid) != 0)
        return true;
  }
  return false;
}

/// Those of all ranks, in an order that does not depend on the partition.
std::vector<double> as_numbers(const LastingCurrents &own, const Communicator &communicator) {
  std::vector<std::array<double, 6>> rows;
  for (const auto &[face, current] : own)
    rows.push_back({1.0 * face.first[0], 1.0 * face.first[1], 1.0 * face.second,
                    current.outflow_velocity, current.reference_rise, current.duration});
  rows = communicator.gather(rows, true);
  std::sort(rows.begin(), rows.end());
  std::vector<double> numbers;
  for (const auto &row : rows)
    numbers.insert(numbers.end(), row.begin(), row.end());
  return numbers;
}

LastingCurrents from_numbers(const std::vector<double> &numbers) {
  LastingCurrents all;
  for (std::size_t n = 0; n + 6 <= numbers.size(); n += 6) {
    const double *row = &numbers[n];
    all[{{static_cast<int>(row[0]), static_cast<int>(row[1])}, static_cast<int>(row[2])}] = {
        row[3], row[4], row[5]};
  }
  return all;
}

} // namespace

template <typename Number>
StateVector<Number> Operator<Number>::make_vector(const Problem &problem, const Grid &grid) {
  const StateFields fields = {problem.scheme.dim, has_slopes(problem.scheme.method)};
  return {grid.communicator(), grid.own_points() * fields.count()};
}

template <typename Number>
Operator<Number>::Operator(const Problem &problem, const Grid &grid,
                           StateVector<Number> &initial_state)
    : problem(problem),
      grid(grid), state_fields{problem.scheme.dim, has_slopes(problem.scheme.method)},
      halo_plan(grid, halo_width(problem.scheme.method), problem.sides.periodic),
      ground(problem, grid, halo_plan, initial_state.data()), halo(halo_plan, state_fields.count()),
      source_terms(problem, grid, halo_plan, ground), rivers(problem, grid),
      follows_currents(has_lasting_currents(problem)) {
  for (int thread = 0; thread < thread_count(); ++thread)
    kernels.push_back(make_kernel<Number>(problem.scheme));
  halo.start_exchange(initial_state.data());
  halo.finish_exchange();
  const std::vector<double> open_cells = ground.bed_with(PaddedBed::wall, grid);
  std::optional<PaddedBed> bed;
  if (!is_classic(problem.scheme.method) && problem.bed.depends_on_position())
    bed.emplace(problem, grid, open_cells);
  grid.communicator().together([&] {
    for (const HaloPlan::OwnBlock &layout : halo_plan.blocks) {
      SpecialFaceList<Number> special;
      if (bed)
        special = {*bed, grid, blocks.size(), problem.sides.periodic};
      Ghosts<Number> ghosts(problem, grid, layout, special.outline, ground, initial_state.data(),
                            halo);
      blocks.push_back(
          {blocks.size(), layout, std::move(special), std::move(ghosts), Activity(layout.shape)});
      blocks.back().has_solids = has_solids(layout, ground, true);
      blocks.back().has_own_solids = has_solids(layout, ground, false);
      blocks.back().halo_is_zero = !layout.waits && !blocks.back().ghosts.has_openings();
    }
  });
  settle_sea();
  blocked =
      find_blocked_conditions(problem, grid, open_cells,
                              std::any_of(blocks.begin(), blocks.end(), [](const BlockWork &block) {
                                return !block.special_faces.outline.empty();
                              }));
}

template <typename Number>
std::vector<std::string> Operator<Number>::warnings() const {
  std::vector<std::string> all = source_terms.warnings();
  all.insert(all.begin(), blocked.begin(), blocked.end());
  return all;
}

template <typename Number>
void Operator<Number>::settle_sea() {
  std::vector<InitialOutside> starts;
  for (const BlockWork &block : blocks)
    block.ghosts.list_starts(starts);
  const InitialSea sea(grid.communicator().gather(starts, true), problem);
  for (BlockWork &block : blocks)
    block.ghosts.settle(sea);
}

template <typename Number>
void Operator<Number>::end_step(double dt) {
  for (BlockWork &block : blocks)
    if (follows_currents)
      block.ghosts.follow_lasting_currents(dt);
}

template <typename Number>
std::vector<double> Operator<Number>::lasting_currents() const {
  LastingCurrents own;
  for (const BlockWork &block : blocks)
    block.ghosts.get_lasting_currents(own);
  return as_numbers(own, grid.communicator());
}

template <typename Number>
void Operator<Number>::set_lasting_currents(const std::vector<double> &numbers) {
  const LastingCurrents all = from_numbers(numbers);
  for (BlockWork &block : blocks)
    block.ghosts.set_lasting_currents(all);
}

template <typename Number>
void Operator<Number>::expect_any_vector() {
  for (BlockWork &block : blocks)
    block.activity.stir_all();
}

template <typename Number>
void Operator<Number>::blame(BlockWork &block, const std::exception_ptr &failure) const {
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception &error) {
    if (!block.fault)
      block.fault = {problem.lattice.centre(grid.own_blocks()[block.number].box.first),
                     error.what(), foreign_cause(error)};
  }
}

template <typename Number>
template <typename Work>
void Operator<Number>::guarded(BlockWork *block, const Work &work) {
  try {
    work();
  } catch (const std::exception &) {
    if (block != nullptr)
      blame(*block, std::current_exception());
  }
}

template <typename Number>
BlockView<Number> Operator<Number>::view_of(BlockWork &block, const Number *state) {
  const HaloPlan::OwnBlock &layout = block.layout;
  BlockView<Number> view = {
      layout.shape,           part_of(state, block),
      halo.of(layout),        &ground.values[layout.first_point * ground.fields.count()],
      ground.halo.of(layout), block.has_solids,
      block.has_own_solids};
  view.friction_fields = ground.friction_fields;
  if (ground.friction_fields > 0)
    view.friction = &ground.friction[layout.first_point * ground.friction_fields];
  view.imposed_flux = block.ghosts.imposed_flux();
  view.special_faces = block.special_faces.view(block.ghosts.outline_ghosts());
  view.active = block.activity.active.data();
  view.stirred = block.activity.stirred.data();
  return view;
}

template <typename Number>
int Operator<Number>::workers_for(std::size_t points) const {
  // Waking a thread costs some hundred points.
  return static_cast<int>(std::min(kernels.size(), 1 + points / 1024));
}

template <typename Number>
void Operator<Number>::copy_halos(const Number *state) {
  std::size_t points = 0;
  for (const BlockWork &block : blocks)
    points += block.activity.active_points();
  share_out(blocks.size(), workers_for(points / 16), [&](std::size_t b, int /*worker*/) {
    for (const HaloPlan::Run &run : blocks[b].layout.copies)
      if (!blocks[run.block].activity.is_zero(run.row,
                                              {run.from.column, run.from.column + run.length})) {
        halo.copy_run(state, run);
        blocks[b].halo_is_zero = false;
      }
  });
}

template <typename Number>
template <typename Work>
void Operator<Number>::for_each_block(double time, const Number *state, const Work &work) {
  const auto visit = [&](bool waiting) {
    std::vector<BlockWork *> ready;
    std::size_t points = 0;
    for (BlockWork &block : blocks) {
      if (block.layout.waits != waiting)
        continue;
      block.extremes = {};
      guarded(&block, [&] {
        if (const auto place = block.ghosts.fill(time, state, halo, block.extremes, block.activity);
            place && !block.fault)
          block.fault = {*place, "the boundary's value is not finite"};
      });
      ready.push_back(&block);
      points += block.activity.active_points();
    }

    // The dearest go first, so that the threads end together.
    std::stable_sort(ready.begin(), ready.end(), [](const BlockWork *a, const BlockWork *b) {
      return a->activity.active_points() > b->activity.active_points();
    });
    share_out(ready.size(), workers_for(points), [&](std::size_t n, int worker) {
      BlockWork &block = *ready[n];
      block.activity.update(block.halo_is_zero ? nullptr : halo.of(block.layout),
                            state_fields.count());
      work(block, view_of(block, state), *kernels[worker]);
    });
  };
  halo.start_messages(state);
  copy_halos(state);
  visit(false);
  halo.finish_exchange();
  visit(true);
}

template <typename Number>
void Operator<Number>::evaluate(double time, const Number *state, Number *rate) {
  expect_any_vector();
  const bool must_measure = is_classic(problem.scheme.method) || rivers.need_edges();
  const Measures measures = must_measure ? finish(time, state, {}) : Measures{latest, {}};
  begin_step(time, time, state, measures);
  Update<Number> update;
  update.result = rate;
  stage(time, state, measures.speed, update, 0);
  if (const auto trouble = fault())
    throw_with_cause(RunError(fmt::format("{} at t = {:.8g} s, {}.", trouble->what, time,
                                          problem.lattice.describe(trouble->place))),
                     trouble->cause);
}

template <typename Number>
void Operator<Number>::begin_step(double from, double to, const Number *state,
                                  const Measures &start) {
  for (BlockWork &block : blocks) {
    block.fault.reset();
    block.face_counts = {};
    block.ghosts.forget_flux_sums();
    std::fill(block.flux_sums.begin(), block.flux_sums.end(), Number(0));
  }
  guarded(blocks.data(), [&] {
    source_terms.begin_step(from, to, unit_step(start), state);
    if (!rivers.need_edges() || !start.river_edges.empty())
      rivers.begin_step(from, to, start.river_edges);
  });
}

template <typename Number>
void Operator<Number>::stage(double time, const Number *state,
                             const std::array<double, 2> &global_speed,
                             const Update<Number> &update, double flux_weight) {
  guarded(blocks.data(), [&] { source_terms.begin_stage(time); });
  for (BlockWork &block : blocks)
    source_terms.wake(block.number, block.activity);

  for_each_block(
      time, state, [&](BlockWork &block, BlockView<Number> view, Kernel<Number> &kernel) {
        if (block.activity.active_points() == 0)
          return;
        std::optional<SourceSweep<Number>> sources;
        if (source_terms.active() &&
            sources.emplace(source_terms, block.number, view, time, flux_weight).is_needed())
          view.sources = &*sources;
        Update<Number> part = update;
        part.result = part_of(update.result, block);
        part.base = part_of(update.base, block);
        for (const Number *&term : part.terms)
          term = part_of(term, block);
        const bool counted = flux_weight != 0 && !block.flux_sums.empty();
        kernel.sweep(view, global_speed, part,
                     {counted ? block.flux_sums.data() : nullptr, block.ghosts.flux_sums(),
                      static_cast<Number>(flux_weight),
                      counts_faces ? &block.face_counts : nullptr});
        block.activity.after_sweep();
        if (sources && sources->failure)
          blame(block, sources->failure);
      });
}

template <typename Number>
Measures Operator<Number>::finish(double time, const Number *state, const Finish<Number> &finish) {
  for_each_block(time, state,
                 [&](BlockWork &block, const BlockView<Number> &view, Kernel<Number> &kernel) {
                   if (block.activity.active_points() > 0)
                     kernel.finish(view, {part_of(finish.result, block), finish.limit, finish.dt},
                                   block.extremes);
                   block.activity.measure_resting(view.terrain, ground.fields.count(),
                                                  problem.scheme, block.extremes);
                 });

  Extremes own;
  for (const BlockWork &block : blocks) {
    own.widen(block.extremes);
    own.not_finite = own.not_finite || block.fault.has_value();
  }
  std::vector<double> all = {own.speed[0],
                             own.speed[1],
                             -own.min_depth,
                             own.negative_depth ? 1.0 : 0.0,
                             own.not_finite ? 1.0 : 0.0,
                             static_cast<double>(request)};
  rivers.read_edges(ground, state, state_fields.count(), all);
  halo_plan.communicator.max_in_place(all.data(), static_cast<int>(all.size()));
  latest = {{all[0], all[1]}, -all[2], all[3] > 0, all[4] > 0};
  return {latest, {all.begin() + 6, all.end()}, static_cast<int>(all[5])};
}

template <typename Number>
bool Operator<Number>::has_jump(double time, const Number *state) {
  if (!state_fields.slopes)
    return false;
  std::vector<Steps> of_blocks(blocks.size());
  for_each_block(time, state,
                 [&](BlockWork &block, const BlockView<Number> &view, Kernel<Number> &) {
                   measure_steps(view, problem.scheme, of_blocks[block.number]);
                 });
  std::array<double, 2> all = {0, 0};
  for (const Steps &steps : of_blocks)
    all = {std::max(all[0], steps.greatest), std::max(all[1], steps.unexplained)};
  halo_plan.communicator.max_in_place(all.data(), all.size());
  return Steps{all[0], all[1]}.show_a_jump(problem.scheme.dry_depth);
}

template <typename Number>
double Operator<Number>::unit_step(const Extremes &extremes) const {
  // Without a least speed, a dry domain would leap over whatever its boundaries do next.
  const KernelSettings &scheme = problem.scheme;
  const double least_speed = std::sqrt(scheme.gravity * 100 * scheme.dry_depth);
  double rate = 0;
  for (int a = 0; a < scheme.dim; ++a)
    rate += std::max(extremes.speed[a], least_speed) / scheme.spacing[a];
  return 1 / rate;
}

template <typename Number>
void Operator<Number>::add_inflow(ExactSum &depth) const {
  for (const BlockWork &block : blocks)
    block.ghosts.add_inflow(depth);
}

template <typename Number>
auto Operator<Number>::fault() const -> std::optional<Fault> {
  const Communicator &communicator = grid.communicator();
  const auto faulty = std::find_if(blocks.begin(), blocks.end(),
                                   [](const BlockWork &block) { return block.fault; });
  const int first = communicator.first_rank_with(faulty != blocks.end());
  if (first == communicator.size())
    return std::nullopt;
  const Fault own = faulty == blocks.end() ? Fault() : *faulty->fault;
  return Fault{communicator.gather(std::vector<Position>{own.place}, true)[first],
               communicator.broadcast(own.what, first), own.cause};
}

template <typename Number>
void Operator<Number>::record_faces(std::size_t block) {
  blocks[block].flux_sums.resize(blocks[block].layout.shape.faces());
}

template <typename Number>
void Operator<Number>::record_all_faces() {
  for (std::size_t b = 0; b < blocks.size(); ++b)
    record_faces(b);
}

template <typename Number>
FaceCounts Operator<Number>::face_counts() const {
  FaceCounts sum;
  for (const BlockWork &block : blocks)
    sum = {sum.all + block.face_counts.all, sum.high_order + block.face_counts.high_order};
  return sum;
}

template <typename Number>
void Operator<Number>::tally_sources(double time, const Number *state, double dt) {
  begin_step(time - dt, time, state, {});
  guarded(blocks.data(), [&] { source_terms.begin_stage(time - dt / 2); });
  for_each_block(time, state,
                 [&](BlockWork &block, const BlockView<Number> &view, Kernel<Number> &) {
                   SourceSweep<Number> sources(source_terms, block.number, view, time - dt / 2, dt);
                   for (int j = 0; sources.is_needed() && j < view.shape.ny; ++j)
                     sources.row(j);
                   if (sources.failure)
                     blame(block, sources.failure);
                 });
}

template <typename Number>
void Operator<Number>::set_host_rates(int component, const std::vector<double> &values) {
  source_terms.set_host_rates(component, values);
  for (BlockWork &block : blocks)
    block.activity.wake_all();
}

template <typename Number>
void Operator<Number>::move_bed(double time, const std::vector<double> &displacement,
                                Number *state) {
  if (!bed_motion)
    bed_motion.emplace(problem, grid, halo_plan, ground);
  if (bed_motion->move(time, displacement, state))
    terrain_has_changed();
}

template <typename Number>
void Operator<Number>::set_terrain(const std::vector<Number> &values,
                                   const std::vector<double> &bed) {
  // The ghosts point into the values, so these must stay where they are.
  std::copy(values.begin(), values.end(), ground.values.begin());
  ground.bed = bed;
  if (bed_motion)
    bed_motion->forget_aim();
  terrain_has_changed();
}

template <typename Number>
void Operator<Number>::terrain_has_changed() {
  ground.halo.start_exchange(ground.values.data());
  ground.halo.finish_exchange();
  bed_has_moved = true;
  for (BlockWork &block : blocks)
    block.activity.wake_all();
}

template <typename Number>
void Operator<Number>::require_same_bed(Archive &archive) {
  std::vector<double> bed = bed_motion ? bed_motion->resting_bed() : ground.bed;
  const auto for_each_own = [&](const auto &visit) {
    for (const Block &block : grid.own_blocks())
      for (int j = 0; j < block.box.size[1]; ++j)
        for (int i = 0; i < block.box.size[0]; ++i)
          visit(block.to_global(i, j), block.location(block.to_global(i, j)));
  };
  for_each_own([&](const Index & /*point*/, const Location &at) {
    if (ground.values[at.offset(ground.fields.count(), TerrainFields::solid)] != 0)
      bed[at.offset(1, 0)] = NAN;
  });
  std::vector<double> saved = bed;
  archive.points("bed at the start", saved.data(), 1);
  grid.communicator().together([&] {
    for_each_own([&](const Index &point, const Location &at) {
      // Another machine's sine may round differently.
      const double now = bed[at.offset(1, 0)], then = saved[at.offset(1, 0)];
      if (std::isnan(now) != std::isnan(then) ||
          std::abs(now - then) > 1e-11 * std::max(1.0, std::abs(then)))
        throw InputError("Physics/Bed",
                         fmt::format("the bed is {} at {}, and the checkpoint has {}. Change it "
                                     "back, or run without --resume.",
                                     now, problem.lattice.describe(problem.lattice.centre(point)),
                                     then));
    });
  });
}

template <typename Number>
void Operator<Number>::persist(Archive &archive) {
  require_same_bed(archive);
  archive.points("terrain", ground.values.data(), ground.fields.count());
  archive.value("bed has moved", bed_has_moved);
  if (bed_has_moved) {
    if (!bed_motion)
      bed_motion.emplace(problem, grid, halo_plan, ground);
    archive.points("bed", ground.bed.data(), 1);
  }
  source_terms.persist(archive);
  std::vector<double> currents = lasting_currents();
  if (!archive.is_loading() || archive.has("lasting currents"))
    archive.value("lasting currents", currents);
  set_lasting_currents(currents);
  if (archive.is_loading()) {
    ground.halo.start_exchange(ground.values.data());
    ground.halo.finish_exchange();
  }
}

template <typename Number>
Span Operator<Number>::changed_points(std::size_t block, int j) const {
  const int nx = blocks[block].layout.shape.nx;
  return bed_has_moved ? Span{0, nx} : blocks[block].activity.stirred[j].grown(0, nx);
}

#define TARN_INSTANTIATE(Number) template class Operator<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
