#include "operator/blocks.h"

#include "base/deflate.h"
#include "base/errors.h"
#include "base/precision.h"
#include "base/threads.h"

namespace tarn {
namespace {

template <typename Number>
bool has_solids(const HaloPlan::OwnBlock &block, Terrain<Number> &terrain, bool with_halo) {
  BlockShape shape = block.shape;
  if (!with_halo)
    shape.halo_x = shape.halo_y = shape.corner_rows = 0;
  const BlockAccess<Number, Number> at(block, terrain.fields.count(), terrain.array.values.data(),
                                       terrain.halo);
  for (int j = -shape.halo_y; j < shape.ny + shape.halo_y; ++j) {
    const int margin = shape.contains(0, j) || shape.corner_rows > 0 ? shape.halo_x : 0;
    for (int i = -margin; i < shape.nx + margin; ++i)
      if (at({i, j}, TerrainFields::solid) != 0)
        return true;
  }
  return false;
}

} // namespace

template <typename Number>
Blocks<Number>::Blocks(Solution<Number> &solution)
    : halo(solution.plan, solution.unknowns.count()), solution(solution) {
  const Problem &problem = solution.problem;
  const Grid &grid = solution.grid;
  for (int thread = 0; thread < thread_count(); ++thread)
    kernels.push_back(make_kernel<Number>(problem.scheme));
  halo.exchange(solution.state.data());
  const std::vector<double> open_cells = solution.terrain.initial_bed_with(PaddedBed::wall, grid);
  std::optional<PaddedBed> bed;
  if (!problem.scheme.method->is_classic && problem.bed.depends_on_position())
    bed.emplace(problem, grid, open_cells, solution.base_outline_reach);
  if (bed && grid.level() == 0 && !problem.sides.outline->is_wall())
    outline_reach = bed->outline_reach(grid);
  bool has_outline = false;
  std::vector<InitialOutside> starts;
  grid.communicator().together([&] {
    std::vector<SpecialFaceList<Number>> lists(solution.plan.blocks.size());
    if (bed)
      share_out(lists.size(), thread_count(), [&](std::size_t block, int /*worker*/) {
        lists[block] = {*bed, grid, block, problem.sides.periodic,
                        problem.scheme.has_ocean_cells()};
      });
    for (const HaloPlan::OwnBlock &layout : solution.plan.blocks) {
      SpecialFaceList<Number> &special = lists[all.size()];
      has_outline = has_outline || !special.outline.empty();
      Ghosts<Number> ghosts(problem, grid, layout, special.outline, solution.terrain,
                            solution.state.data(), halo);
      ghosts.list_starts(starts);
      all.push_back(
          {all.size(), layout, std::move(special), std::move(ghosts), Activity(layout.shape)});
      if (!problem.latitudes.empty())
        all.back().latitudes =
            &problem.latitudes[1 + grid.own_blocks()[all.size() - 1].box.first[1]];
      all.back().has_solids = has_solids(layout, solution.terrain, true);
      all.back().has_own_solids = has_solids(layout, solution.terrain, false);
      all.back().halo_is_zero = !layout.waits && !all.back().ghosts.has_openings();
    }
  });
  std::array<double, 2> found = {0, 0};
  for (const BlockWork<Number> &block : all)
    for (const HaloPlan::Exit &exit : block.ghosts.own_openings()) {
      const Index beyond = stepped(exit.last_global, exit.side, 1);
      const bool is_inner = grid.lattice().box().contains(beyond) && grid.find(beyond) == nullptr;
      found = {1, std::max(found[1], is_inner ? 1.0 : 0.0)};
    }
  grid.communicator().max_in_place(found.data(), 2);
  has_openings = found[0] > 0;
  has_inner_openings = found[1] > 0;

  if (grid.level() == 0) {
    sea.emplace(grid.communicator().gather(starts, true), problem);
    warnings = find_blocked_conditions(problem, grid, open_cells, has_outline);
  }
  for (BlockWork<Number> &block : all)
    block.ghosts.settle(sea ? *sea : *solution.base_sea, grid.level());
}

template <typename Number>
BlockView<Number> Blocks<Number>::view_of(BlockWork<Number> &block, const Number *state) {
  const HaloPlan::OwnBlock &layout = block.layout;
  const Terrain<Number> &terrain = solution.terrain;
  BlockView<Number> view = {layout.shape,
                            part_of(state, block),
                            halo.of(layout),
                            terrain.row({layout.first_point}, 0),
                            terrain.halo.of(layout),
                            block.has_solids,
                            block.has_own_solids};
  view.friction_fields = terrain.friction_fields;
  if (terrain.friction_fields > 0)
    view.friction = terrain.friction + layout.first_point * terrain.friction_fields;
  if (terrain.friction_halo != nullptr)
    view.friction_halo = terrain.friction_halo->of(layout);
  view.latitudes = block.latitudes;
  view.levees = block.levees;
  view.imposed_flux = block.ghosts.imposed_flux();
  view.special_faces = block.special_faces.view(block.ghosts.outline_ghosts());
  view.active = block.activity.active.data();
  view.nonzero = block.activity.nonzero.data();
  return view;
}

template <typename Number>
int Blocks<Number>::workers_for(std::size_t points) const {
  // Waking a thread costs some hundred points.
  return static_cast<int>(std::min(kernels.size(), 1 + points / 1024));
}

template <typename Number>
void Blocks<Number>::copy_halos(const Number *state) {
  std::size_t points = 0;
  for (const BlockWork<Number> &block : all)
    points += block.activity.active_points();
  share_out(all.size(), workers_for(points / 16), [&](std::size_t b, int /*worker*/) {
    for (const HaloPlan::Run &run : all[b].layout.copies)
      if (!all[run.block].activity.is_zero(run.row,
                                           {run.from.column, run.from.column + run.length})) {
        halo.copy_run(state, run);
        all[b].halo_is_zero = false;
      }
    if (fill_coarse_strips)
      fill_coarse_strips(all[b]);
  });
}

template <typename Number>
void Blocks<Number>::for_each(const GhostTimes &times, const Number *state, const Work &work) {
  const auto visit = [&](bool waiting) {
    std::vector<BlockWork<Number> *> ready;
    for (BlockWork<Number> &block : all) {
      if (block.layout.waits != waiting)
        continue;
      block.extremes = {};
      try {
        if (const auto place =
                block.ghosts.fill(times, state, halo, block.extremes, block.activity);
            place && !block.fault)
          block.fault = {*place, "the boundary's value is not finite"};
      } catch (const std::exception &) {
        note_failure(block.number, std::current_exception());
      }
      ready.push_back(&block);
    }
    share(std::move(ready), state, true, work);
  };
  halo.start_messages(state);
  copy_halos(state);
  visit(false);
  halo.finish_exchange();
  visit(true);
}

template <typename Number>
void Blocks<Number>::for_each_inside(const Number *state, const Work &work) {
  std::vector<BlockWork<Number> *> ready;
  for (BlockWork<Number> &block : all)
    ready.push_back(&block);
  share(std::move(ready), state, false, work);
}

template <typename Number>
void Blocks<Number>::share(std::vector<BlockWork<Number> *> ready, const Number *state,
                           bool reads_halos, const Work &work) {
  std::size_t points = 0;
  for (const BlockWork<Number> *block : ready)
    points += block->activity.active_points();
  // The costliest go first, so that the threads end together.
  std::stable_sort(ready.begin(), ready.end(),
                   [](const BlockWork<Number> *a, const BlockWork<Number> *b) {
                     return a->activity.active_points() > b->activity.active_points();
                   });
  share_out(ready.size(), workers_for(points), [&](std::size_t n, int worker) {
    BlockWork<Number> &block = *ready[n];
    block.activity.update(reads_halos && !block.halo_is_zero ? halo.of(block.layout) : nullptr,
                          solution.unknowns.count());
    work(block, view_of(block, state), *kernels[worker]);
  });
}

template <typename Number>
void Blocks<Number>::note_failure(std::size_t block, const std::exception_ptr &failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::exception &error) {
    if (block < all.size() && !all[block].fault)
      all[block].fault = {
          solution.grid.lattice().centre(solution.grid.own_blocks()[block].box.first), error.what(),
          foreign_cause(error)};
  }
}

template <typename Number>
std::optional<Fault> Blocks<Number>::fault() const {
  const Communicator &communicator = solution.grid.communicator();
  const auto faulty = std::find_if(all.begin(), all.end(),
                                   [](const BlockWork<Number> &block) { return block.fault; });
  const int first = communicator.first_rank_with(faulty != all.end());
  if (first == communicator.size())
    return std::nullopt;
  const Fault own = faulty == all.end() ? Fault() : *faulty->fault;
  return Fault{communicator.gather(std::vector<Position>{own.place}, true)[first],
               communicator.broadcast(own.what, first), own.cause};
}

template <typename Number>
std::vector<CurrentRecord> Blocks<Number>::lasting_currents() const {
  std::vector<CurrentRecord> records;
  for (const BlockWork<Number> &block : all)
    block.ghosts.list_lasting_currents(records);
  // Sorted, they do not depend on the partition.
  records = solution.grid.communicator().gather(records, true);
  std::sort(records.begin(), records.end());
  return records;
}

template <typename Number>
void Blocks<Number>::set_lasting_currents(const std::vector<CurrentRecord> &sorted) {
  for (BlockWork<Number> &block : all)
    block.ghosts.set_lasting_currents(sorted);
}

template <typename Number>
void Blocks<Number>::persist(Archive &archive) {
  std::vector<CurrentRecord> records = lasting_currents();
  std::string bytes(bytes_of(records));
  archive.optional_value("lasting currents", bytes);
  records.resize(bytes.size() / sizeof(CurrentRecord));
  bytes.copy(reinterpret_cast<char *>(records.data()), records.size() * sizeof(CurrentRecord));
  set_lasting_currents(records);
}

template <typename Number>
double Blocks<Number>::volume(std::size_t block, int axis, const Index &point) const {
  const Number &sum = all[block].flux_sums[all[block].layout.shape.face(axis, point[0], point[1])];
  return static_cast<double>(sum) *
         solution.grid.lattice().face_length(axis, solution.grid.own_blocks()[block].box.first[1] +
                                                       point[1]);
}

template <typename Number>
double Blocks<Number>::high_order_share() const {
  if (const Flux flux = solution.problem.scheme.method->flux; flux != Flux::adaptive_hermite)
    return flux == Flux::hydrostatic ? 0 : 1;
  std::vector<double> sums = {0, 0};
  for (const BlockWork<Number> &block : all)
    sums = {sums[0] + block.face_counts.high_order, sums[1] + block.face_counts.all};
  solution.grid.communicator().sum_in_place(sums);
  return sums[1] > 0 ? sums[0] / sums[1] : NAN;
}

TARN_INSTANTIATE_CLASS(Blocks)

} // namespace tarn
