#include "operator/operator.h"

#include "base/errors.h"
#include "operator/source_sweep.h"

namespace tarn {

template <typename Number>
Operator<Number>::Operator(Solution<Number> &solution)
    : processes(solution), blocks(solution), view(solution, blocks),
      rivers(solution.problem, solution.grid), solution(solution),
      follows_currents(has_lasting_currents(solution.problem)) {
  for (std::size_t b = 0; b < processes.levees.size(); ++b)
    blocks.all[b].levees = processes.levees[b];
}

template <typename Number>
void Operator<Number>::begin_step(const StepTimes &times, const Number *state,
                                  const Measures &start) {
  step_start = times.start;
  for (BlockWork<Number> &block : blocks.all) {
    block.fault.reset();
    block.face_counts = {};
    block.ghosts.forget_flux_sums();
    std::fill(block.flux_sums.begin(), block.flux_sums.end(), Number(0));
  }
  const auto depth = [this, state](std::size_t block, const Index &point) {
    const Location at = solution.locate(block, point);
    return static_cast<double>(*solution.terrain.row(at, TerrainFields::level_depth) +
                               state[at.offset(solution.unknowns.count(), StateFields::rise)]);
  };
  const double longest =
      std::max(solution.problem.scheme.unit_step(start.speed), times.end - times.start);
  try {
    processes.begin_step({{times.start, times.end, view}, times.middle, longest, depth});
  } catch (const InputError &) {
    blocks.note_failure(0, std::current_exception());
  }
  const bool may_all_move = std::exchange(processes.may_all_move, false);
  for (BlockWork<Number> &block : blocks.all) {
    const bool has_new_crest =
        block.levees != nullptr && std::exchange(block.levees->has_changed, false);
    if (std::exchange(processes.is_shaken[block.number], 0) != 0 || may_all_move || has_new_crest)
      block.activity.activate_all();
  }
  try {
    if (!rivers.need_edges() || !start.river_edges.empty())
      rivers.begin_step(times.start, times.end, start.river_edges);
  } catch (const std::exception &) {
    blocks.note_failure(0, std::current_exception());
  }
}

/// Tells the processes, and activates the points that they may set in motion. Returns their even
/// supply, if the caller takes one and they have nothing else.
template <typename Number>
std::optional<double> Operator<Number>::begin_stage(double time, bool takes_even_supply) {
  try {
    for (GridProcess *process : processes.all)
      process->begin_stage(time);
  } catch (const std::exception &) {
    blocks.note_failure(0, std::current_exception());
  }
  const std::optional<double> supply = takes_even_supply ? processes.even_supply() : std::nullopt;
  for (const GridProcess *process : processes.all)
    for (BlockWork<Number> &block : blocks.all) {
      const Reach reach = process->reach(block.number);
      if (!supply && (reach.has_rates || reach.has_own_rates))
        processes.account.net.resize(solution.grid.own_points());
      if (reach.adds_water && processes.account.counts_each_source) {
        block.activity.activate_all();
      } else if (const Box &box = reach.unsteady; reach.has_rates && box.points() > 0) {
        // The slopes of its neighbours feel it too.
        const auto [i, j] = solution.grid.own_blocks()[block.number].to_local(box.first);
        block.activity.activate({{i - 1, j - 1}, {box.size[0] + 2, box.size[1] + 2}});
      }
    }
  return supply;
}

/// Calls `pass` with the sources at `time` in its view, unless the block is at rest.
template <typename Number>
template <typename Pass>
void Operator<Number>::with_sources(BlockWork<Number> &block, BlockView<Number> input, double time,
                                    double flux_weight, const Pass &pass) {
  if (block.activity.active_points() == 0)
    return;
  SourceSweep<Number> sources(solution, processes, block.number, input, time, flux_weight);
  input.sources = sources.is_needed() ? &sources : nullptr;
  pass(input);
  if (sources.failure)
    blocks.note_failure(block.number, sources.failure);
}

template <typename Number>
void Operator<Number>::stage(double time, const Number *state,
                             const std::array<double, 2> &global_speed,
                             const Update<Number> &update, double flux_weight) {
  begin_stage(time, false);
  const auto sweep = [&](BlockWork<Number> &block, const BlockView<Number> &input,
                         Kernel<Number> &kernel) {
    with_sources(block, input, time, flux_weight, [&](const BlockView<Number> &view) {
      if (update.result == nullptr) {
        for (int j = 0; view.sources != nullptr && j < view.shape.ny; ++j)
          view.sources->row(j);
        return;
      }
      Update<Number> part = update;
      part.result = blocks.part_of(update.result, block);
      part.base = blocks.part_of(update.base, block);
      for (const Number *&term : part.terms)
        term = blocks.part_of(term, block);
      kernel.sweep(view, global_speed, part, tally_of(block, flux_weight));
      block.activity.after_sweep();
    });
  };
  blocks.for_each({time}, state, std::cref(sweep));
}

template <typename Number>
FluxTally<Number> Operator<Number>::tally_of(BlockWork<Number> &block, double weight) const {
  const bool is_watched = weight != 0 && !block.flux_sums.empty();
  return {is_watched ? block.flux_sums.data() : nullptr, block.ghosts.flux_sums(),
          static_cast<Number>(weight), counts_faces ? &block.face_counts : nullptr};
}

template <typename Number>
Measures Operator<Number>::step_once(const StepTimes &times, const Number *state, Number *result) {
  const double dt = times.end - times.start;
  const std::optional<double> rain = begin_stage(times.middle, true);
  processes.even_depth = rain.value_or(0) * dt;
  const bool has_sources = !rain && !processes.account.net.empty();
  const auto step_of = [&](const BlockWork<Number> &block) {
    return WholeStep<Number>{blocks.part_of(state, block), blocks.part_of(result, block),
                             static_cast<Number>(dt), static_cast<Number>(rain.value_or(0))};
  };
  if (has_sources)
    blocks.for_each_inside(state, [&](auto &block, const auto &input, auto &kernel) {
      with_sources(block, input, times.middle, 0, [&](const BlockView<Number> &view) {
        kernel.one_stage->add_half_of_sources(view, step_of(block));
      });
    });
  const auto sweep = [&](BlockWork<Number> &block, const BlockView<Number> &input,
                         Kernel<Number> &kernel) {
    const auto step = [&](const BlockView<Number> &view) {
      block.extremes = {}; // Those of the ghosts belong to the start.
      kernel.one_stage->step(view, step_of(block), tally_of(block, dt), block.extremes);
      block.activity.after_sweep();
    };
    if (has_sources)
      with_sources(block, input, times.middle, dt, step);
    else if (block.activity.active_points() > 0)
      step(input);
  };
  blocks.for_each({times.start, times.middle}, has_sources ? result : state, std::cref(sweep));

  Extremes own;
  for (BlockWork<Number> &block : blocks.all) {
    if (block.activity.active_points() > 0)
      own.widen(block.extremes);
    block.extremes = {};
    block.activity.measure_resting(solution.terrain.row({block.layout.first_point}, 0),
                                   block.latitudes, solution.problem.scheme, own);
  }
  // What flows in limits the next step too.
  if (blocks.has_openings)
    blocks.for_each({times.end}, result, [](auto &, const auto &, auto &) {});
  return reduce(result, own);
}

template <typename Number>
Measures Operator<Number>::finish(double time, const Number *state, const Finish<Number> &finish) {
  const auto pass = [&](BlockWork<Number> &block, const BlockView<Number> &input,
                        Kernel<Number> &kernel) {
    if (block.activity.active_points() > 0)
      kernel.finish(input, {blocks.part_of(finish.result, block), finish.limit, finish.dt},
                    block.extremes);
    block.activity.measure_resting(input.terrain, input.latitudes, solution.problem.scheme,
                                   block.extremes);
  };
  blocks.for_each({time}, state, std::cref(pass));
  return reduce(state, {});
}

/// Joins `own` with the extremes that the blocks hold, over all ranks.
template <typename Number>
Measures Operator<Number>::reduce(const Number *state, Extremes own) {
  for (const BlockWork<Number> &block : blocks.all) {
    own.widen(block.extremes);
    own.not_finite = own.not_finite || block.fault.has_value();
  }
  std::vector<double> all = {own.speed[0],
                             own.speed[1],
                             -own.min_depth,
                             own.negative_depth ? 1.0 : 0.0,
                             own.not_finite ? 1.0 : 0.0,
                             own.crossing_rate,
                             static_cast<double>(request)};
  rivers.read_edges(solution.terrain, state, solution.unknowns.count(), all);
  solution.grid.communicator().max_in_place(all.data(), static_cast<int>(all.size()));
  latest = {{all[0], all[1]}, -all[2], all[3] > 0, all[4] > 0, all[5]};
  return {latest, {all.begin() + 7, all.end()}, static_cast<int>(all[6])};
}

template <typename Number>
void Operator<Number>::end_step(double time, double dt) {
  for (BlockWork<Number> &block : blocks.all)
    if (follows_currents)
      block.ghosts.follow_lasting_currents(dt);
  const GridStep step = {{step_start, time, view}};
  for (GridProcess *process : processes.all)
    process->end_step(step);
}

template <typename Number>
void Operator<Number>::evaluate(double time, const Number *state, Number *rate) {
  for (BlockWork<Number> &block : blocks.all)
    block.activity.assume_nonzero();
  const bool must_measure = solution.problem.scheme.method->is_classic || rivers.need_edges();
  const Measures measures = must_measure ? finish(time, state, {}) : Measures{latest, {}};
  begin_step({time, time, time}, state, measures);
  stage(time, state, measures.speed, {rate}, 0);
  if (const auto fault = blocks.fault())
    throw_with_cause(RunError(fmt::format("{} at t = {:.8g} s, {}.", fault->what, time,
                                          solution.grid.lattice().describe(fault->place))),
                     fault->cause);
}

template <typename Number>
void Operator<Number>::persist(Archive &archive) {
  processes.require_same_fields(archive);
  solution.terrain.require_same_bed(archive, solution.grid);
  if (archive.is_loading() && archive.has_points(solution.terrain.moved_bed.name))
    solution.terrain.keep_unmoved(solution.grid);
  solution.fields.persist(archive, false);
  processes.persist(archive);
  blocks.persist(archive);
}

TARN_INSTANTIATE_CLASS(Operator)

} // namespace tarn
