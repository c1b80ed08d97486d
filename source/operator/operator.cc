#include "operator/operator.h"

#include "base/precision.h"

#include <fmt/core.h>

#include <cmath>

namespace tarn {
namespace {

template <typename Number>
bool has_solids(const HaloPlan::OwnBlock &block, Terrain<Number> &terrain) {
  const BlockShape &shape = block.shape;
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

Extremes over_all_ranks(const Extremes &own, const Communicator &communicator) {
  std::array<double, 5> all = {own.speed[0], own.speed[1], -own.min_depth,
                               own.negative_depth ? 1.0 : 0.0, own.not_finite ? 1.0 : 0.0};
  communicator.max_in_place(all.data(), all.size());
  return {{all[0], all[1]}, -all[2], all[3] > 0, all[4] > 0};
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
      halo_plan(grid, halo_width(problem.scheme.method), problem.periodic),
      ground(problem, grid, halo_plan, initial_state.data()), halo(halo_plan, state_fields.count()),
      kernel(make_kernel<Number>(problem.scheme)), source_terms(problem, grid, halo_plan, ground) {
  halo.start_exchange(initial_state.data());
  halo.finish_exchange();
  grid.communicator().together([&] {
    for (const HaloPlan::OwnBlock &layout : halo_plan.blocks) {
      BlockWork block = {
          layout, {problem, grid, layout, ground, initial_state.data(), halo}, {}, {}};
      block.has_solids = has_solids(layout, ground);
      block.flux_sums.resize(block.ghosts.has_open_faces() ? layout.shape.faces() : 0);
      blocks.push_back(std::move(block));
    }
  });
}

template <typename Number>
template <typename Work>
void Operator<Number>::guarded(const BlockWork &block, const Work &work) {
  try {
    work();
  } catch (const std::exception &error) {
    if (!own_fault)
      own_fault = {problem.lattice.centre(grid.own_blocks()[&block - blocks.data()].box.first),
                   error.what()};
  }
}

template <typename Number>
template <typename Work>
void Operator<Number>::for_each_block(double time, const Number *state, Extremes &extremes,
                                      const Work &work) {
  const auto visit = [&](bool waiting) {
    for (BlockWork &block : blocks) {
      const HaloPlan::OwnBlock &layout = block.layout;
      if (layout.waits != waiting)
        continue;
      guarded(block, [&] {
        if (const auto place = block.ghosts.fill(time, state, halo, extremes); place && !own_fault)
          own_fault = {*place, "the boundary's value is not finite"};
      });
      work(block,
           BlockView<Number>{layout.shape, part_of(state, block), halo.of(layout),
                             &ground.values[layout.first_point * ground.fields.count()],
                             ground.halo.of(layout),
                             ground.manning.empty() ? nullptr : &ground.manning[layout.first_point],
                             block.has_solids});
    }
  };
  halo.start_exchange(state);
  visit(false);
  halo.finish_exchange();
  visit(true);
}

template <typename Number>
void Operator<Number>::evaluate(double time, const Number *state, Number *rate) {
  Update<Number> update;
  update.result = rate;
  begin_step();
  const bool global = is_classic(problem.scheme.method);
  stage(time, state, (global ? finish(time, state, {}) : Extremes()).speed, update, 0);
  if (const auto trouble = fault())
    throw RunError(fmt::format("{} at t = {:.8g} s, {}.", trouble->what, time,
                               problem.lattice.describe(trouble->place)));
}

template <typename Number>
void Operator<Number>::stage(double time, const Number *state,
                             const std::array<double, 2> &global_speed,
                             const Update<Number> &update, double flux_weight) {
  Extremes of_ghosts;
  for_each_block(time, state, of_ghosts, [&](BlockWork &block, BlockView<Number> view) {
    if (source_terms.active())
      guarded(block, [&] {
        view.source = source_terms.rates(&block - blocks.data(), time, state, flux_weight);
      });
    Update<Number> part = update;
    part.result = part_of(update.result, block);
    part.base = part_of(update.base, block);
    for (const Number *&term : part.terms)
      term = part_of(term, block);
    const bool counted = flux_weight != 0 && !block.flux_sums.empty();
    kernel->sweep(view, global_speed, part,
                  {counted ? block.flux_sums.data() : nullptr, static_cast<Number>(flux_weight)});
  });
}

template <typename Number>
Extremes Operator<Number>::finish(double time, const Number *state, const Finish<Number> &finish) {
  Extremes extremes;
  for_each_block(time, state, extremes, [&](BlockWork &block, const BlockView<Number> &view) {
    kernel->finish(view, {part_of(finish.result, block), finish.limit, finish.dt}, extremes);
  });
  extremes.not_finite = extremes.not_finite || own_fault.has_value();
  return over_all_ranks(extremes, halo_plan.communicator);
}

template <typename Number>
bool Operator<Number>::has_jump(double time, const Number *state) {
  if (!state_fields.slopes)
    return false;
  const int components = state_fields.components();
  std::array<double, 2> greatest = {0, 0}; // step, and unexplained step
  Extremes unused;
  for_each_block(time, state, unused, [&](BlockWork &block, const BlockView<Number> &view) {
    const BlockAccess<const Number, Number> value(block.layout, state_fields.count(), state, halo);
    const BlockAccess<Number, Number> terrain(block.layout, ground.fields.count(),
                                              ground.values.data(), ground.halo);
    const auto compare = [&](const Index &a, const Index &b, int axis) {
      if (terrain(a, TerrainFields::solid) + terrain(b, TerrainFields::solid) != 0)
        return;
      const auto depth =
          static_cast<double>(terrain(a, TerrainFields::level_depth) + value(a, StateFields::rise));
      const double celerity =
          std::sqrt(problem.scheme.gravity * std::max(depth, problem.scheme.dry_depth));
      for (int c = 0; c < components; ++c) {
        const int slope = state_fields.slope(axis, c);
        const Number level_step =
            terrain(b, TerrainFields::level) - terrain(a, TerrainFields::level);
        const Number step = value(b, c) - value(a, c) + (c == 0 ? level_step : Number(0));
        const Number unexplained = step - (value(a, slope) + value(b, slope)) / 2;
        const double to_metres = c == 0 ? 1 : 1 / celerity;
        greatest = {std::max(greatest[0], to_metres * std::abs(static_cast<double>(step))),
                    std::max(greatest[1], to_metres * std::abs(static_cast<double>(unexplained)))};
      }
    };
    for (int j = 0; j < view.shape.ny; ++j)
      for (int i = 0; i < view.shape.nx; ++i)
        for (int axis = 0; axis < state_fields.dim; ++axis)
          compare({i, j}, {i + 1 - axis, j + axis}, axis);
  });
  halo_plan.communicator.max_in_place(greatest.data(), greatest.size());
  return greatest[1] > std::max(0.75 * greatest[0], 1e-4 * problem.scheme.dry_depth);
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
double Operator<Number>::inflow() const {
  double volume = 0;
  for (const BlockWork &block : blocks)
    volume += block.ghosts.inflow(block.flux_sums.data());
  return volume;
}

template <typename Number>
auto Operator<Number>::fault() const -> std::optional<Fault> {
  const Communicator &communicator = grid.communicator();
  const int first =
      static_cast<int>(communicator.min(own_fault ? communicator.rank() : communicator.size()));
  if (first == communicator.size())
    return std::nullopt;
  const Fault own = own_fault.value_or(Fault());
  return Fault{communicator.gather(std::vector<Position>{own.place}, true)[first],
               communicator.broadcast(own.what, first)};
}

template <typename Number>
void Operator<Number>::record_all_faces() {
  for (BlockWork &block : blocks)
    block.flux_sums.resize(block.layout.shape.faces());
}

template <typename Number>
void Operator<Number>::add_face_volumes(std::vector<double> &volumes) const {
  if (volumes.empty())
    return;
  double *volume = volumes.data();
  for (const BlockWork &block : blocks) {
    const BlockShape &shape = block.layout.shape;
    for (int j = 0; j < shape.ny; ++j)
      for (int i = 0; i < shape.nx; ++i)
        for (int side = 0; side < 2 * state_fields.dim; ++side) {
          const int axis = side_axis(side);
          const std::size_t face =
              shape.face(axis, i + (side == 1 ? 1 : 0), j + (side == 3 ? 1 : 0));
          *volume++ +=
              static_cast<double>(block.flux_sums[face]) * problem.scheme.spacing[1 - axis];
        }
  }
}

template <typename Number>
void Operator<Number>::tally_sources(double time, const Number *state, double dt) {
  begin_step();
  for (std::size_t b = 0; source_terms.active() && b < blocks.size(); ++b)
    guarded(blocks[b], [&] { source_terms.rates(b, time, state, dt); });
}

template <typename Number>
void Operator<Number>::move_bed(double time, const std::vector<double> &displacement,
                                Number *state) {
  if (!bed_motion)
    bed_motion.emplace(problem, grid, halo_plan, ground);
  bed_motion->move(time, displacement, state);
  renew_terrain_halo();
}

template <typename Number>
void Operator<Number>::set_terrain(const std::vector<Number> &values,
                                   const std::vector<double> &bed) {
  // The ghosts point into the values, so these must stay where they are.
  std::copy(values.begin(), values.end(), ground.values.begin());
  ground.bed = bed;
  renew_terrain_halo();
}

template <typename Number>
void Operator<Number>::renew_terrain_halo() {
  ground.halo.start_exchange(ground.values.data());
  ground.halo.finish_exchange();
  for (const BlockWork &block : blocks)
    block.ghosts.renew_terrain();
}

template <typename Number>
void Operator<Number>::begin_step() {
  own_fault.reset();
  source_terms.begin_step();
  for (BlockWork &block : blocks)
    std::fill(block.flux_sums.begin(), block.flux_sums.end(), Number(0));
}

#define TARN_INSTANTIATE(Number) template class Operator<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)

} // namespace tarn
