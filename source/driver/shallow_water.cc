#include <tarn/shallow_water.h>

#include "base/deal_ii.h"
#include "base/errors.h"
#include "coupling/level_values.h"
#include "driver/simulation.h"
#include "grid/memory_archive.h"
#include "operator/survey.h"

#include <fmt/core.h>

namespace tarn {

struct SavedSolver {
  const Simulation *owner;
  const Problem *problem;
  long mesh_changes;
  mutable MemoryArchive archive;
};

namespace {

template <int dim>
class WaterFunction final : public dealii::Function<dim> {
public:
  WaterFunction(std::shared_ptr<const FrozenLevels> state, Quantity quantity, double time)
      : dealii::Function<dim>(1, time), state(std::move(state)), quantity(quantity) {}

  double value(const dealii::Point<dim> &point, unsigned int /*component*/) const override {
    return state->value(quantity, locate(point));
  }

  dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &point,
                                  unsigned int /*component*/) const override {
    const FrozenLevels::Spot spot = locate(point);
    dealii::Tensor<1, dim> slopes;
    for (int a = 0; a < dim; ++a)
      slopes[a] = state->slope(quantity, spot, a);
    return slopes;
  }

  // Without these, deal.II's release build would answer 0.
  double laplacian(const dealii::Point<dim> &point, unsigned int component) const override {
    return trace(hessian(point, component));
  }
  dealii::SymmetricTensor<2, dim> hessian(const dealii::Point<dim> & /*point*/,
                                          unsigned int /*component*/) const override {
    throw InputError("the water has no second derivatives. Interpolate it to a finite element.");
  }

private:
  FrozenLevels::Spot locate(const dealii::Point<dim> &point) const {
    const Position position = {point[0], dim == 2 ? point[dim - 1] : 0};
    if (const auto spot = state->locate(position))
      return *spot;
    throw InputError(
        Lattice{dim}.describe(position) +
        " is in none of this rank's cells. Use a Transfer for a mesh with another partition.");
  }

  std::shared_ptr<const FrozenLevels> state;
  Quantity quantity;
};

/// Throws an InputError once the mesh has been refined.
void require_uniform(const Simulation &simulation, const char *cause_and_cure) {
  if (simulation.solver().has_levels())
    throw InputError(std::string("the mesh is or was refined, and ") + cause_and_cure);
}

constexpr const char *no_face_volumes =
    "the volumes of its faces would not add up where levels meet. Use a tracer or a Process to "
    "carry a concentration, or keep the mesh uniform.";

void open_period(Solver &solver) {
  for (int level = 0; level <= solver.finest_level(); ++level)
    solver.level(level).ledger.open_period();
}

/// Calls `set` with each level's forcing and its share of the host's point values.
template <typename Set>
void force_levels(Simulation &simulation, const std::vector<double> &values, const Set &set) {
  simulation.require_point_values(values);
  Solver &solver = simulation.solver();
  if (solver.finest_level() == 0)
    return set(solver.host_forcing(), values);
  LevelValues of_levels = split_into_levels(solver.view(), values);
  fill_covered_points(solver.view(), of_levels);
  for (int level = 0; level <= solver.finest_level(); ++level)
    set(solver.level(level).host_forcing(), of_levels[level]);
}

void set_source(Simulation &simulation, int component, const std::vector<double> &rate) {
  force_levels(simulation, rate, [&](HostForcing &forcing, const std::vector<double> &values) {
    forcing.set_rates(component, values);
  });
}

BareOperator &bare_operator(Simulation &simulation) {
  require_uniform(simulation, "its levels take steps of different lengths, which no one vector "
                              "can. Use advance_to() or step(), or keep the mesh uniform.");
  if (BareOperator *bare = simulation.solver().bare())
    return *bare;
  throw InputError(
      "Scheme/Precision",
      "a Trilinos vector holds only doubles. Use that precision, or let Tarn take the steps.");
}

/// Returns the entries of a vector that is laid out like the unknowns.
template <typename Vector>
auto *entries_of(Simulation &simulation, Vector &vector) {
  const TrilinosVector &model = bare_operator(simulation).unknowns();
  simulation.state().grid().communicator().together([&] {
    if (vector.has_ghost_elements() || vector.size() != model.size() ||
        vector.locally_owned_size() != model.locally_owned_size())
      throw InputError("the vector does not fit the water. Start from a copy of unknowns().");
  });
  return own_entries(vector);
}

} // namespace

template <int dim>
ShallowWater<dim>::ShallowWater(const dealii::Triangulation<dim> &triangulation,
                                const Parameters &parameters, int points_per_cell) {
  const Communicator communicator(communicator_of(triangulation));
  const Simulation::Host host = {survey_triangulation(triangulation, communicator, points_per_cell),
                                 points_per_cell, [&](const Lattice &lattice) {
                                   return read_host_mesh(triangulation, communicator,
                                                         points_per_cell, lattice);
                                 }};
  call_for_host([&] { simulation = std::make_unique<Simulation>(communicator, parameters, host); });
}

template <int dim>
ShallowWater<dim>::~ShallowWater() = default;
template <int dim>
ShallowWater<dim>::ShallowWater(ShallowWater &&) noexcept = default;
template <int dim>
ShallowWater<dim> &ShallowWater<dim>::operator=(ShallowWater &&) noexcept = default;

template <int dim>
void ShallowWater<dim>::follow(const dealii::Triangulation<dim> &triangulation) {
  const std::shared_ptr<const Grid> grid = simulation->base_grid();
  const Communicator &communicator = grid->communicator();
  if (!has_ranks_of(communicator, communicator_of(triangulation)))
    throw InputError("the mesh and the water have different communicators. Use one for both.");
  const Simulation::Host &host = simulation->given_host();
  require_same_lattice(triangulation, communicator, host.points_per_cell, host.domain);
  call_for_host([&] {
    simulation->follow(
        read_host_mesh(triangulation, communicator, host.points_per_cell, grid->lattice()));
  });
  open_period(simulation->solver());
}

template <int dim>
void ShallowWater<dim>::advance_to(double time) {
  if (!(time >= this->time()) || std::isinf(time))
    throw InputError(fmt::format(
        "the water is at t = {}, and cannot go to {}. To go back, restore a saved state.",
        this->time(), time));
  open_period(simulation->solver());
  while (this->time() < time)
    call_for_host([&] { simulation->step(time); });
}

template <int dim>
double ShallowWater<dim>::step(double limit) {
  const double start = time();
  if (!(limit > start))
    throw InputError(fmt::format(
        "the water is at t = {}, so no step ends by {}. Give a later limit.", start, limit));
  open_period(simulation->solver());
  call_for_host([&] { simulation->step(limit); });
  return time() - start;
}

template <int dim>
double ShallowWater<dim>::time() const {
  return simulation->solver().status().time;
}

template <int dim>
auto ShallowWater<dim>::save() const -> Saved {
  Solver &solver = simulation->solver();
  Saved saved = std::make_shared<SavedSolver>(SavedSolver{simulation.get(), &simulation->problem(),
                                                          simulation->mesh_changes(),
                                                          MemoryArchive(solver.view().grid())});
  call_for_host([&] { solver.persist(saved->archive); });
  saved->archive.rewind();
  return saved;
}

template <int dim>
void ShallowWater<dim>::restore(const Saved &saved) {
  if (!saved)
    throw InputError("there is no state to restore. Give one from save().");
  if (saved->owner != simulation.get() || saved->problem != &simulation->problem())
    throw InputError("this state was saved by another ShallowWater. Restore it there.");
  if (saved->mesh_changes != simulation->mesh_changes())
    throw InputError("this state was saved on another mesh. Restore it before follow(), and save "
                     "again after that.");
  call_for_host([&] { simulation->solver().persist(saved->archive); });
  open_period(simulation->solver());
}

template <int dim>
auto ShallowWater<dim>::unknowns() const -> const Vector & {
  return bare_operator(*simulation).unknowns();
}

template <int dim>
void ShallowWater<dim>::right_hand_side(double time, const Vector &unknowns, Vector &rate) {
  const double *entries = entries_of(*simulation, unknowns);
  if (rate.size() == 0)
    rate.reinit(unknowns);
  call_for_host([&] {
    bare_operator(*simulation).right_hand_side(time, entries, entries_of(*simulation, rate));
  });
}

template <int dim>
double ShallowWater<dim>::stable_step(double time, const Vector &unknowns) {
  // That of the least stable integrator of third order or more.
  constexpr double safe_cfl = 0.6;
  return simulation->parameters().time.cfl.value_or(safe_cfl) *
         bare_operator(*simulation).unit_step(time, entries_of(*simulation, unknowns));
}

template <int dim>
void ShallowWater<dim>::post_step(double time, double dt, Vector &unknowns) {
  call_for_host(
      [&] { bare_operator(*simulation).post_step(time, dt, entries_of(*simulation, unknowns)); });
}

template <int dim>
void ShallowWater<dim>::set_unknowns(double time, const Vector &unknowns) {
  bare_operator(*simulation).set_unknowns(time, entries_of(*simulation, unknowns));
  call_for_host([&] { simulation->observe(); });
}

template <int dim>
const State &ShallowWater<dim>::state() const {
  return simulation->lasting_state();
}

template <int dim>
std::shared_ptr<dealii::Function<dim>> ShallowWater<dim>::function(Quantity quantity) const {
  return std::make_shared<WaterFunction<dim>>(simulation->frozen_state(), quantity, time());
}

template <int dim>
double ShallowWater<dim>::volume() const {
  return total_volume(simulation->state());
}

template <int dim>
double ShallowWater<dim>::volume_added() const {
  return simulation->solver().volume_added();
}

template <int dim>
double ShallowWater<dim>::volume_resampled() const {
  return simulation->solver().volume_resampled();
}

template <int dim>
std::vector<double> ShallowWater<dim>::source_volumes() const {
  return FinestState(simulation->state()).collect([&](const StateView &level) {
    const Ledger &ledger = simulation->solver().level(level.grid().level()).ledger;
    std::vector<double> volumes = ledger.source_depths;
    volumes.resize(level.grid().own_points());
    const std::vector<double> areas = level.cell_areas();
    const std::vector<double> bed =
        ledger.even_depth > 0 ? level.values(Quantity::bed) : std::vector<double>();
    for (std::size_t p = 0; p < volumes.size(); ++p)
      volumes[p] =
          areas[p] * (volumes[p] + (bed.empty() || std::isnan(bed[p]) ? 0 : ledger.even_depth));
    return volumes;
  });
}

template <int dim>
void ShallowWater<dim>::record_face_volumes() {
  require_uniform(*simulation, no_face_volumes);
  Solver &solver = simulation->solver();
  solver.ledger.record_faces(solver.view().grid(), solver.fluxes());
}

template <int dim>
std::vector<std::array<double, 2 * dim>> ShallowWater<dim>::face_volumes() const {
  require_uniform(*simulation, no_face_volumes);
  const std::vector<double> &sums = simulation->solver().ledger.face_volumes;
  std::vector<std::array<double, 2 * dim>> volumes(simulation->state().grid().own_points());
  if (sums.size() != volumes.size() * 2 * dim)
    throw InputError(
        "face volumes were not recorded. Call record_face_volumes() before the steps.");
  for (std::size_t p = 0; p < volumes.size(); ++p)
    std::copy_n(&sums[p * 2 * dim], 2 * dim, volumes[p].begin());
  return volumes;
}

template <int dim>
void ShallowWater<dim>::set_mass_source(const std::vector<double> &rate) {
  set_source(*simulation, 0, rate);
}

template <int dim>
void ShallowWater<dim>::set_momentum_source(int axis, const std::vector<double> &rate) {
  if (axis < 0 || axis >= dim)
    throw InputError(fmt::format("there is no axis {} in {}D. Count from 0.", axis, dim));
  set_source(*simulation, 1 + axis, rate);
}

template <int dim>
void ShallowWater<dim>::displace_bed(const std::vector<double> &displacement) {
  force_levels(*simulation, displacement,
               [&](HostForcing &forcing, const std::vector<double> &values) {
                 ++simulation->solver().revision;
                 forcing.displace_bed(time(), values);
               });
}

template <int dim>
void ShallowWater<dim>::begin_output() {
  call_for_host([&] { simulation->begin_output(); });
}

template <int dim>
double ShallowWater<dim>::next_output_time() const {
  return Schedule(simulation->parameters()).next_after(time());
}

template <int dim>
void ShallowWater<dim>::end_output() {
  call_for_host([&] { simulation->end_output(); });
}

template <int dim>
bool ShallowWater<dim>::resume_output() {
  return call_for_host([&] { return simulation->begin_output(true); });
}

template <int dim>
bool ShallowWater<dim>::checkpoint_is_due() const {
  const bool is_due =
      simulation->has_passed_checkpoint_interval() || simulation->has_passed_wall_time_interval();
  return simulation->state().grid().communicator().max(is_due ? 1 : 0) > 0;
}

template <int dim>
void ShallowWater<dim>::write_checkpoint() {
  call_for_host([&] { simulation->write_checkpoint(); });
}

template class ShallowWater<1>;
template class ShallowWater<2>;

} // namespace tarn
