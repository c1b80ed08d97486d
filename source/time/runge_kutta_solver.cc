#include "time/runge_kutta_solver.h"

#include "base/errors.h"
#include "operator/survey.h"
#include "parameters/keys.h"

namespace tarn {

template <typename Number>
void RungeKuttaSolver<Number>::step(double limit) {
  ++revision;
  equations.counts_faces = now.steps + 1 == counted_step;
  equations.request = request;

  // Until the step is known to be good, the state stays as it is.
  Attempt good;
  try {
    good = find_good_step(std::min(limit, equations.processes.next_knot(now.time)));
    if (runaway)
      runaway->check(VectorView<Number>(solution, equations.blocks, stepper->result().data()),
                     good.after, good.end);
    if (transport)
      transport->advance(now.time, good.end);
  } catch (const std::runtime_error &) {
    for (GridProcess *process : equations.processes.all)
      process->abandon_step(now.time);
    throw;
  }

  solution.state.swap(stepper->result());
  measures = std::move(good.after);
  greatest_request = measures.request;
  for (const BlockWork<Number> &block : equations.blocks.all)
    block.ghosts.add_inflow(ledger.net_added, solution.covered);
  ledger.net_added += equations.processes.book(ledger);
  ledger.book_faces(solution.grid, equations.blocks);

  const double dt = good.end - std::exchange(now.time, good.end);
  ++now.steps;
  now.cell_steps += static_cast<double>(solution.grid.total_points());
  now.min_depth = std::min(now.min_depth, measures.min_depth);
  if (!is_level)
    equations.processes.move_water(dt);
  equations.end_step(now.time, dt);
}

template <typename Number>
double RungeKuttaSolver<Number>::unit_step(const Extremes &of_state) const {
  const KernelSettings &scheme = problem.scheme;
  if (scheme.method->is_classic)
    return scheme.unit_step(of_state.speed);
  double rate = of_state.crossing_rate;
  if (adds_squares && scheme.dim == 2)
    rate = std::min(rate, std::hypot(of_state.speed[0] / scheme.spacing[0],
                                     of_state.speed[1] / scheme.spacing[1]));
  return scheme.unit_step(rate);
}

/// Tries the stable step, and halves it until its result is physical.
template <typename Number>
auto RungeKuttaSolver<Number>::find_good_step(double limit) -> Attempt {
  constexpr int max_halvings = 12;
  // Far above the stable CFL number, a shorter step would only hide that the result is worthless.
  const bool classic = problem.scheme.method->is_classic;
  const bool may_repeat = !classic && now.cfl <= 1.25 * butcher_table(now.integrator).stable_cfl;
  double dt = stable_step();
  for (int halvings = 0;; ++halvings, ++now.repeated_steps, dt /= 2) {
    const bool arrives = limit - now.time <= dt * stretch;
    dt = arrives ? limit - now.time : dt;
    const double end = arrives ? limit : now.time + dt;
    if (!arrives && !(dt > 1e-13 * now.time))
      fail("the time step collapsed", solution.state.data(), now.time);
    Measures after = stepper->attempt(now.time, dt, solution.state, measures);
    const Number *result = stepper->result().data();
    if (after.not_finite)
      fail("the state is no longer finite", result, end);
    if (classic && after.min_depth <= problem.scheme.dry_depth)
      fail("the bed fell dry, which the classic methods cannot treat,", result, end);
    if (!rough && is_shallow(after) && choose_integrator(true)) {
      ++now.repeated_steps;
      return find_good_step(limit);
    }

    // The step was chosen for the speeds before it, and water that rushes in can outrun it.
    const bool outrun = dt > 2 * unit_step(after) * std::max(now.cfl, 0.5);
    const bool last_try = !may_repeat || halvings == max_halvings;
    if (after.negative_depth && last_try)
      fail("the state is no longer finite and physical: the depth is negative", result, end);
    if (last_try || !(after.negative_depth || outrun))
      return {end, std::move(after)};
  }
}

template <typename Number>
RungeKuttaSolver<Number>::RungeKuttaSolver(const Problem &problem, const Grid &grid,
                                           const Heritage<Number> &heritage)
    : problem(problem), solution(problem, grid, heritage), equations(solution),
      has_inner_openings(equations.blocks.has_inner_openings) {
  for (const ProcessField &field : solution.process_fields)
    if (field.kind == ProcessField::Kind::carried && !transport)
      transport.emplace(solution, equations);
  equations.processes.after_pushing = [this](std::size_t b, int j, const Span &columns) {
    equations.blocks.all[b].activity.note_change(j, columns);
  };
  equations.processes.after_pouring = [this](std::size_t b, const Index &point, double depth) {
    BlockWork<Number> &block = equations.blocks.all[b];
    block.activity.note_change(point[1], {point[0], point[0] + 1});
    ledger.net_added += (block.latitudes == nullptr ? 1 : block.latitudes[point[1]].shrink) * depth;
    ledger.source_depths.resize(solution.grid.own_points());
    ledger.source_depths[solution.locate(b, point).offset(1, 0)] += depth;
  };
}

template <typename Number>
RungeKuttaSolver<Number>::RungeKuttaSolver(const Problem &problem, const Grid &grid)
    : RungeKuttaSolver(problem, grid, {}) {
  remeasure();
  if (const auto fault = equations.blocks.fault())
    throw_with_cause(
        InputError("Boundaries", fmt::format("{} at t = 0, beside {}. Mend that side's field.",
                                             fault->what, problem.lattice.describe(fault->place))),
        fault->cause);
  now.min_depth = measures.min_depth;
  runaway.emplace(equations.view, problem.scheme, measures);
  choose_integrator(is_shallow(measures) || has_jump(solution, equations.blocks));

  instruction_set = equations.blocks.kernels[0]->instruction_set();
  std::array<double, 2> most = {static_cast<double>(solution.plan.outgoing.size()), 0};
  for (const HaloPlan::Message &message : solution.plan.outgoing)
    most[1] += static_cast<double>(message.points * solution.unknowns.count() * sizeof(Number));
  grid.communicator().max_in_place(most.data(), 2);
  halo_traffic = {static_cast<long>(most[0]), static_cast<long>(most[1])};
}

/// Returns whether anything changed.
template <typename Number>
bool RungeKuttaSolver<Number>::choose_integrator(bool for_rough_flow) {
  rough = for_rough_flow;
  const StepPolicy policy(problem.parameters, rough, has_inner_openings);
  if (stepper && policy.integrator == now.integrator && policy.cfl == now.cfl)
    return false;
  now.integrator = policy.integrator;
  now.cfl = policy.cfl;
  adds_squares = policy.adds_squares;
  stepper.emplace(solution, equations, now.integrator);
  return true;
}

template <typename Number>
void RungeKuttaSolver<Number>::fail(const std::string &what, const Number *culprit,
                                    double time) const {
  if (const auto fault = equations.blocks.fault())
    throw_with_cause(
        RunError(fmt::format("the state is no longer finite at t = {:.8g} s, {}: {}.", time,
                             problem.lattice.describe(fault->place), fault->what)),
        fault->cause);
  const Position place = find_worst_point(VectorView<Number>(solution, equations.blocks, culprit),
                                          problem.scheme.dry_depth);
  const double stable = butcher_table(now.integrator).stable_cfl;
  throw RunError(fmt::format(
      "{} at t = {:.8g} s, {}. {}", what, time, problem.lattice.describe(place),
      now.cfl > stable ? fmt::format("Lower Time/CFL to {} or less, or leave it out.", stable)
                       : "Check the boundaries, the sources and the bed there."));
}

template <typename Number>
void RungeKuttaSolver<Number>::remeasure() {
  ++revision;
  const Number *state = solution.state.data();
  equations.begin_step({now.time, now.time, now.time}, state, {});
  measures = equations.finish(now.time, state, {});
  // Only now do the rivers know where their water goes, and so how fast it enters.
  if (!measures.river_edges.empty()) {
    equations.begin_step({now.time, now.time, now.time}, state, measures);
    measures = equations.finish(now.time, state, {});
  }
}

template <typename Number>
std::vector<std::string> RungeKuttaSolver<Number>::warnings() const {
  std::vector<std::string> all = equations.blocks.warnings;
  for (const GridProcess *process : equations.processes.all)
    if (const auto warning = process->warning())
      all.push_back(*warning);
  return all;
}

template <typename Number>
void RungeKuttaSolver<Number>::persist(Archive &archive) {
  archive.require_same(method_key, problem.scheme.method->name);
  archive.require_same("Scheme/Precision", name_of(problem.parameters.scheme.precision));
  archive.value("time", now.time);
  archive.value("steps", now.steps);
  if (archive.is_loading())
    now.cell_steps = static_cast<double>(now.steps * solution.grid.total_points());
  archive.optional_value("cell steps", now.cell_steps);
  archive.value("repeated steps", now.repeated_steps);
  archive.value("least depth", now.min_depth);
  archive.value("rough", rough);
  archive.value("speed x", measures.speed[0]);
  archive.value("speed y", measures.speed[1]);
  std::vector<double> crossing_rate = {measures.crossing_rate};
  archive.optional_value("crossing rate", crossing_rate);
  archive.sum("added depth", ledger.net_added);
  equations.persist(archive);
  // Other levels change the state after it was measured, as a bed that moves does.
  const bool has_levels = problem.parameters.refinement.levels > 0 || solution.finer != nullptr ||
                          solution.grid.level() > 0;
  std::vector<double> edges =
      solution.terrain.moved_bed.is_used || has_levels || equations.processes.is_poured_into
          ? measures.river_edges
          : std::vector<double>();
  archive.optional_value("river edges before the bed moved", edges);
  if (!archive.is_loading())
    return;
  choose_integrator(rough);
  // The speeds at the boundaries were those of the last step's rivers.
  const std::array<double, 2> speed = measures.speed;
  remeasure();
  measures.speed = speed;
  if (archive.has("crossing rate") && crossing_rate.size() == 1)
    measures.crossing_rate = crossing_rate[0];
  if (archive.has("river edges before the bed moved") &&
      edges.size() == measures.river_edges.size())
    measures.river_edges = edges;
}

TARN_INSTANTIATE_CLASS(RungeKuttaSolver)

} // namespace tarn
