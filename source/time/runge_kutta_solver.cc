#include "time/runge_kutta_solver.h"

#include "base/foreign_error.h"
#include "input/keys.h"
#include "operator/survey.h"
#include "time/step_policy.h"

#include <fmt/core.h>

namespace tarn {

template <typename Number>
struct RungeKuttaSolver<Number>::Saved final : SavedSolver {
  const Solver *owner = nullptr;
  Status status;
  bool rough = false;
  Measures measures;
  ExactSum net_added;
  std::vector<Number> state, terrain;
  std::vector<double> bed, displacement, soaked, lasting_currents;
  typename Tracer<Number>::Content tracer;
  std::array<std::vector<double>, 3> source_rates;
};

template <typename Number>
RungeKuttaSolver<Number>::RungeKuttaSolver(const Problem &problem, const Grid &grid)
    : problem(problem), grid(grid), state(Operator<Number>::make_vector(problem, grid)),
      equations(problem, grid, state),
      tracer(problem.tracer.is_on() ? std::make_unique<Tracer<Number>>(problem, grid, equations)
                                    : nullptr),
      state_view(
          problem, grid, equations, [this] { return state.data(); },
          tracer ? &tracer->content.concentration : nullptr) {
  remeasure();
  if (const auto fault = equations.fault())
    throw_with_cause(
        InputError("Boundaries", fmt::format("{} at t = 0, beside {}. Mend that side's field.",
                                             fault->what, problem.lattice.describe(fault->place))),
        fault->cause);
  now.min_depth = measures.min_depth;
  runaway.emplace(state_view, problem.scheme, measures);
  choose_integrator(is_shallow(measures) || equations.has_jump(0, state.data()));
}

template <typename Number>
bool RungeKuttaSolver<Number>::is_shallow(const Extremes &of_state) const {
  return of_state.min_depth <= 100 * problem.scheme.dry_depth;
}

/// Returns whether anything changed.
template <typename Number>
bool RungeKuttaSolver<Number>::choose_integrator(bool for_rough_flow) {
  rough = for_rough_flow;
  const StepPolicy policy(problem.parameters, rough);
  if (stepper && policy.integrator == now.integrator && policy.cfl == now.cfl)
    return false;
  now.integrator = policy.integrator;
  now.cfl = policy.cfl;
  stepper.emplace(problem, grid, equations, now.integrator);
  return true;
}

template <typename Number>
void RungeKuttaSolver<Number>::step(double limit) {
  equations.counts_faces = now.steps + 1 == counted_step;
  ++changes;
  try {
    try_steps(std::min(limit, equations.sources().next_knot(now.time)));
  } catch (const std::runtime_error &) {
    follow_bed(now.time, state.data());
    throw;
  }
}

template <typename Number>
void RungeKuttaSolver<Number>::try_steps(double limit) {
  constexpr int max_halvings = 12;
  // Far above the stable CFL number, a shorter step would only hide that the result is worthless.
  const bool classic = is_classic(problem.scheme.method);
  const bool may_repeat = !classic && now.cfl <= 1.25 * butcher_table(now.integrator).stable_cfl;
  double dt = stable_step();
  for (int halvings = 0;; ++halvings, ++now.repeated_steps, dt /= 2) {
    const bool arrives = limit - now.time <= dt * (1 + 1e-9);
    dt = arrives ? limit - now.time : dt;
    const double end = arrives ? limit : now.time + dt;
    if (!arrives && !(dt > 1e-13 * now.time))
      fail("the time step collapsed", state.data(), now.time);
    follow_bed(now.time + dt / 2, state.data());
    const Measures after = stepper->attempt(now.time, dt, state, measures);
    const Number *result = stepper->result().data();
    if (after.not_finite)
      fail("the state is no longer finite", result, end);
    if (classic && after.min_depth <= problem.scheme.dry_depth)
      fail("the bed fell dry, which the classic methods cannot treat,", result, end);
    if (!rough && is_shallow(after) && choose_integrator(true)) {
      ++now.repeated_steps;
      return try_steps(limit);
    }

    // The step was chosen for the speeds before it, and water that rushes in can outrun it.
    const bool outrun = dt > 2 * equations.unit_step(after) * std::max(now.cfl, 0.5);
    const bool last_try = !may_repeat || halvings == max_halvings;
    if (after.negative_depth && last_try)
      fail("the state is no longer finite and physical: the depth is negative", result, end);
    if (!last_try && (after.negative_depth || outrun))
      continue;
    runaway->check(VectorView<Number>(problem, grid, equations, [=] { return result; }), after,
                   end);
    return accept(after, end);
  }
}

template <typename Number>
void RungeKuttaSolver<Number>::accept(const Measures &after, double time) {
  follow_bed(time, stepper->result().data());
  if (tracer)
    tracer->advance(state.data(), now.time, time);
  state.swap(stepper->result());
  measures = after;
  equations.add_inflow(accounts.net_added);
  accounts.net_added += book_sources();
  book_face_volumes();
  equations.end_step(time - now.time);
  now.time = time;
  ++now.steps;
  now.min_depth = std::min(now.min_depth, after.min_depth);
}

template <typename Number>
void RungeKuttaSolver<Number>::book_face_volumes() {
  double *volume = accounts.face_volumes.data();
  for (std::size_t b = 0; !accounts.face_volumes.empty() && b < grid.own_blocks().size(); ++b) {
    const BlockShape &shape = equations.plan().blocks[b].shape;
    for (int j = 0; j < shape.ny; ++j)
      for (int i = 0; i < shape.nx; ++i)
        for (int side = 0; side < 2 * problem.scheme.dim; ++side)
          *volume++ += face_volume(static_cast<int>(b), side_axis(side),
                                   {i + (side == 1 ? 1 : 0), j + (side == 3 ? 1 : 0)});
  }
}

template <typename Number>
double RungeKuttaSolver<Number>::face_volume(int block, int axis, const Index &point) const {
  const std::size_t face = equations.plan().blocks[block].shape.face(axis, point[0], point[1]);
  return static_cast<double>(equations.flux_sums(block)[face]) * problem.scheme.spacing[1 - axis];
}

template <typename Number>
double RungeKuttaSolver<Number>::high_order_share() {
  if (problem.scheme.method != Method::hweno)
    return is_classic(problem.scheme.method) ? 1 : 0;
  const FaceCounts own = equations.face_counts();
  std::vector<double> sums = {own.high_order, own.all};
  grid.communicator().sum_in_place(sums);
  return sums[1] > 0 ? sums[0] / sums[1] : NAN;
}

template <typename Number>
void RungeKuttaSolver<Number>::follow_bed(double time, Number *entries) {
  if (problem.bed_moves())
    equations.move_bed(time, displacement, entries);
}

template <typename Number>
void RungeKuttaSolver<Number>::fail(const std::string &what, const Number *culprit,
                                    double time) const {
  if (const auto fault = equations.fault())
    throw_with_cause(
        RunError(fmt::format("the state is no longer finite at t = {:.8g} s, {}: {}.", time,
                             problem.lattice.describe(fault->place), fault->what)),
        fault->cause);
  const Position place =
      find_worst_point(VectorView<Number>(problem, grid, equations, [=] { return culprit; }),
                       problem.scheme.dry_depth);
  const double stable = butcher_table(now.integrator).stable_cfl;
  throw RunError(fmt::format(
      "{} at t = {:.8g} s, {}. {}", what, time, problem.lattice.describe(place),
      now.cfl > stable ? fmt::format("Lower Time/CFL to {} or less, or leave it out.", stable)
                       : "Check the boundaries, the sources and the bed there."));
}

template <typename Number>
void RungeKuttaSolver<Number>::remeasure() {
  ++changes;
  equations.begin_step(now.time, now.time, state.data(), {});
  measures = equations.finish(now.time, state.data(), {});
  // Only now do the rivers know where their water goes, and so how fast it enters.
  if (!measures.river_edges.empty()) {
    equations.begin_step(now.time, now.time, state.data(), measures);
    measures = equations.finish(now.time, state.data(), {});
  }
}

template <typename Number>
void RungeKuttaSolver<Number>::record_face_volumes() {
  equations.record_all_faces();
  accounts.face_volumes.resize(grid.own_points() * 2 * problem.scheme.dim);
}

template <typename Number>
void RungeKuttaSolver<Number>::set_source(int component, const std::vector<double> &rates) {
  equations.set_host_rates(component, rates);
}

template <typename Number>
void RungeKuttaSolver<Number>::displace_bed(const std::vector<double> &new_displacement) {
  equations.move_bed(now.time, new_displacement, state.data());
  displacement = new_displacement;
  ++changes;
}

template <typename Number>
std::shared_ptr<const SavedSolver> RungeKuttaSolver<Number>::save() const {
  auto saved = std::make_shared<Saved>();
  saved->owner = this;
  saved->status = now;
  saved->rough = rough;
  saved->measures = measures;
  if (tracer)
    saved->tracer = tracer->content;
  if (const auto &soil = equations.sources().soil)
    saved->soaked = soil->soaked;
  saved->net_added = accounts.net_added;
  saved->state.assign(state.data(), state.data() + grid.own_points() * equations.fields().count());
  saved->terrain = equations.terrain().values;
  saved->bed = equations.terrain().bed;
  saved->lasting_currents = equations.lasting_currents();
  saved->displacement = displacement;
  saved->source_rates = equations.sources().host_rates();
  return saved;
}

template <typename Number>
void RungeKuttaSolver<Number>::restore(const SavedSolver &any_saved) {
  const auto *saved = dynamic_cast<const Saved *>(&any_saved);
  if (saved == nullptr || saved->owner != this)
    throw InputError("this state was saved by another ShallowWater. Restore it there.");
  choose_integrator(saved->rough);
  now = saved->status;
  measures = saved->measures;
  if (tracer)
    tracer->content = saved->tracer;
  if (auto &soil = equations.sources().soil)
    soil->soaked = saved->soaked;
  accounts.net_added = saved->net_added;
  accounts.open_period();
  std::copy(saved->state.begin(), saved->state.end(), state.data());
  equations.set_terrain(saved->terrain, saved->bed);
  equations.set_lasting_currents(saved->lasting_currents);
  displacement = saved->displacement;
  for (int c = 0; c < 3; ++c)
    set_source(c, saved->source_rates[c]);
  ++changes;
}

template <typename Number>
void RungeKuttaSolver<Number>::persist(Archive &archive) {
  archive.require_same("Scheme/Method", name_of(problem.scheme.method));
  archive.require_same("Scheme/Precision", name_of(problem.parameters.scheme.precision));
  archive.require_same("Tracer/Initial", tracer ? "a tracer" : "no tracer");
  archive.value("time", now.time);
  archive.value("steps", now.steps);
  archive.value("repeated steps", now.repeated_steps);
  archive.value("least depth", now.min_depth);
  archive.value("rough", rough);
  archive.value("speed x", measures.speed[0]);
  archive.value("speed y", measures.speed[1]);
  archive.sum("added depth", accounts.net_added);
  equations.persist(archive);
  archive.points("state", state.data(), equations.fields().count());
  archive.optional_points("displacement", displacement);
  if (tracer) {
    archive.points("tracer", tracer->content.concentration.data(), 1);
    double added = tracer_added();
    archive.value("added tracer", added);
    tracer->content.added = grid.communicator().is_root() ? added : 0;
  }
  if (!archive.is_loading())
    return;
  choose_integrator(rough);
  // The speeds at the boundaries were those of the last step's rivers.
  const std::array<double, 2> speed = measures.speed;
  remeasure();
  measures.speed = speed;
}

template <typename Number>
Solver::Traffic RungeKuttaSolver<Number>::halo_traffic() {
  std::vector<double> most = {static_cast<double>(equations.plan().outgoing.size()), 0};
  for (const HaloPlan::Message &message : equations.plan().outgoing)
    most[1] += static_cast<double>(message.points * equations.fields().count() * sizeof(Number));
  grid.communicator().max_in_place(most.data(), 2);
  return {static_cast<long>(most[0]), static_cast<long>(most[1])};
}

#define TARN_INSTANTIATE(Number) template class RungeKuttaSolver<Number>;
TARN_FOR_EACH_NUMBER(TARN_INSTANTIATE)
#undef TARN_INSTANTIATE

} // namespace tarn
