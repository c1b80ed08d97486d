#include <tarn/transfer.h>

#include "coupling/level_values.h"
#include "coupling/point_routes.h"
#include "coupling/shape_entries.h"
#include "driver/simulation.h"
#include "operator/finest_state.h"

namespace tarn {
namespace {

template <int mesh_dim>
void require_usable(const dealii::DoFHandler<mesh_dim> &dof_handler, unsigned int component,
                    const Communicator &communicator) {
  if (!dof_handler.has_active_dofs())
    throw InputError("the DoFHandler has no degrees of freedom. Call distribute_dofs first.");
  if (!has_ranks_of(communicator, communicator_of(dof_handler)))
    throw InputError(
        "the DoFHandler and the water have different communicators. Use one for both.");
  for (const auto &element : dof_handler.get_fe_collection())
    if (component >= element.n_components() || !element.is_primitive())
      throw InputError("the element has no such component, or its shape functions mix components. "
                       "Use one such as FE_Q or FE_DGQ, alone or in an FESystem.");
}

} // namespace

/// It works on a Trilinos vector of its own, which it copies from and to the host's.
template <int dim>
class Transfer<dim>::Implementation {
public:
  template <int mesh_dim>
  Implementation(Simulation &simulation, const dealii::DoFHandler<mesh_dim> &dof_handler,
                 unsigned int component, dealii::types::boundary_id top)
      : grid(simulation.base_grid()), communicator(grid->communicator()), water(simulation),
        mesh_changes(simulation.mesh_changes()) {
    std::vector<ShapeEntries<dim, mesh_dim>> shapes;
    for (const StateView *level = &simulation.state(); level != nullptr; level = level->finer())
      shapes.emplace_back(level->grid(),
                          level->finer() != nullptr ? &level->finer()->grid() : nullptr, component);
    std::vector<Position> positions;
    bool has_support_points = true;
    communicator.together([&] {
      require_usable(dof_handler, component, communicator);
      owned = dof_handler.locally_owned_dofs();
      for (const auto &element : dof_handler.get_fe_collection())
        has_support_points = has_support_points && element.has_support_points();
      std::vector<bool> seen(owned.n_elements());
      std::vector<Dof> dofs;
      for (const auto &cell : dof_handler.active_cell_iterators()) {
        if (!cell->is_locally_owned())
          continue;
        const auto &element = cell->get_fe();
        dofs.resize(element.n_dofs_per_cell());
        cell->get_dof_indices(dofs);
        for (const unsigned int f : cell->face_indices())
          if (mesh_dim == dim ? f == 0
                              : cell->at_boundary(f) && cell->face(f)->boundary_id() == top)
            for (auto &level : shapes)
              level.add(cell, f, dofs);

        const dealii::ReferenceCell shape = cell->reference_cell();
        const auto &mapping = shape.get_default_linear_mapping<mesh_dim>();
        for (unsigned int k = 0; has_support_points && k < dofs.size(); ++k) {
          if (element.system_to_component_index(k).first != component ||
              !owned.is_element(dofs[k]) || seen[owned.index_within_set(dofs[k])])
            continue;
          routed_dofs.push_back(owned.index_within_set(dofs[k]));
          seen[routed_dofs.back()] = true;
          positions.push_back(horizontal<dim>(
              mapping.transform_unit_to_real_cell(cell, element.unit_support_point(k))));
        }
      }
    });
    const auto is_blank = [](const auto &level) { return level.entries.integrals.empty(); };
    if (communicator.min(std::all_of(shapes.begin(), shapes.end(), is_blank) ? 1 : 0) > 0)
      throw InputError("the DoFHandler's mesh holds none of the water's points. Check its "
                       "coordinates, and the boundary id of its top if it has one.");
    for (const StateView *level = &simulation.state(); level != nullptr; level = level->finer())
      matrices.emplace_back(level->grid(), shapes[level->grid().level()].entries, owned);
    if (has_support_points)
      routes.emplace(communicator, *simulation.frozen_state(), positions);
    copy.reinit(owned, communicator.get());
  }

  /// Throws an InputError once the water has other points.
  Simulation &simulation() const {
    if (water.mesh_changes() != mesh_changes)
      throw InputError("the water has followed another mesh since this Transfer was made. Make a "
                       "new one after follow().");
    return water;
  }

  /// Returns the owned entries. Throws an InputError on all ranks unless the vector fits.
  std::vector<double> read(const Source &vector, bool is_usable = true) const {
    std::vector<double> entries;
    communicator.together([&] {
      if (!is_usable)
        throw InputError("the vector does not fit the Transfer: it has ghosts, and so cannot be "
                         "written. Give one of the DoFHandler's locally owned degrees of freedom.");
      if (vector.size != owned.size() ||
          !(vector.has_ghosts || vector.owned() == owned || is_whole(vector)))
        throw InputError("the vector does not fit the Transfer. Give one of the DoFHandler's "
                         "locally owned degrees of freedom, or of all of them.");
      entries.reserve(owned.n_elements());
      for (const Dof dof : owned)
        entries.push_back(vector.get(dof));
    });
    return entries;
  }

  void write(std::vector<double> entries, const Target &vector) const {
    if (communicator.min(is_whole(vector) ? 1 : 0) > 0) {
      std::vector<double> all(owned.size());
      for (std::size_t n = 0; n < entries.size(); ++n)
        all[owned.nth_index_in_set(n)] = entries[n];
      communicator.sum_in_place(all);
      entries = all;
    }
    communicator.together([&] {
      if (!is_whole(vector) && vector.owned() != owned)
        throw InputError("the vector does not fit the Transfer, as its ranks own other entries. "
                         "Give one of the DoFHandler's locally owned degrees of freedom.");
    });
    vector.set(entries);
  }

  std::shared_ptr<const Grid> grid; // It keeps the communicator alive.
  const Communicator &communicator;
  dealii::IndexSet owned;
  std::deque<SamplingMatrix> matrices;  // of each level
  std::optional<PointRoutes> routes;    // none for an element without support points
  std::vector<std::size_t> routed_dofs; // among the locally owned ones
  Vector copy;

private:
  bool is_whole(const Source &vector) const { return vector.owned().n_elements() == owned.size(); }

  Simulation &water;
  long mesh_changes;
};

template <int dim>
Transfer<dim>::Transfer(const ShallowWater<dim> &water, const dealii::DoFHandler<dim> &dof_handler,
                        unsigned int component)
    : implementation(
          std::make_unique<Implementation>(*water.simulation, dof_handler, component, 0)) {}

template <int dim>
Transfer<dim>::Transfer(const ShallowWater<dim> &water,
                        const dealii::DoFHandler<dim + 1> &dof_handler, unsigned int component,
                        dealii::types::boundary_id top)
    : implementation(
          std::make_unique<Implementation>(*water.simulation, dof_handler, component, top)) {}

template <int dim>
Transfer<dim>::~Transfer() = default;
template <int dim>
Transfer<dim>::Transfer(Transfer &&) noexcept = default;
template <int dim>
Transfer<dim> &Transfer<dim>::operator=(Transfer &&) noexcept = default;

template <int dim>
void Transfer<dim>::interpolate_into(Quantity quantity, const Target &field,
                                     const Constraints &constraints) const {
  Implementation &self = *implementation;
  Simulation &simulation = self.simulation();
  if (!self.routes)
    throw InputError("the element has no support points to interpolate at. Use one that has, or "
                     "project ShallowWater::function.");
  std::vector<double> entries = self.read(field, field.is_writable);
  const std::vector<double> values = self.routes->evaluate(*simulation.frozen_state(), quantity);
  for (std::size_t n = 0; n < values.size(); ++n)
    if (!std::isnan(values[n]))
      entries[self.routed_dofs[n]] = values[n];
  if (self.communicator.max(constraints.n_constraints()) > 0) {
    std::copy(entries.begin(), entries.end(), own_entries(self.copy));
    constraints.distribute(self.copy);
    std::copy_n(own_entries(self.copy), entries.size(), entries.begin());
  }
  self.write(std::move(entries), field);
}

template <int dim>
std::vector<double> Transfer<dim>::sample_from(const Source &field) const {
  Implementation &self = *implementation;
  const StateView &base = self.simulation().state();
  const std::vector<double> entries = self.read(field);
  std::copy(entries.begin(), entries.end(), own_entries(self.copy));
  return FinestState(base).collect([&](const StateView &level) {
    return self.matrices[level.grid().level()].sample(self.copy);
  });
}

template <int dim>
void Transfer<dim>::distribute_into(const std::vector<double> &amounts, const Target &load,
                                    const Constraints &constraints) const {
  Implementation &self = *implementation;
  self.simulation().require_point_values(amounts);
  std::vector<double> entries = self.read(load, load.is_writable);
  const LevelValues of_levels = split_into_levels(self.simulation().state(), amounts);
  self.matrices[0].distribute(of_levels[0], self.copy);
  for (std::size_t level = 1; level < of_levels.size(); ++level) {
    const Vector of_coarser = self.copy;
    self.matrices[level].distribute(of_levels[level], self.copy);
    self.copy += of_coarser;
  }
  if (self.communicator.max(constraints.n_constraints()) > 0) {
    const std::vector<double> free(own_entries(self.copy), own_entries(self.copy) + entries.size());
    self.copy = 0;
    auto value = free.begin();
    for (const Dof dof : self.owned)
      constraints.distribute_local_to_global(dof, *value++, self.copy);
    self.copy.compress(dealii::VectorOperation::add);
  }
  std::transform(entries.begin(), entries.end(), own_entries(self.copy), entries.begin(),
                 std::plus<>());
  self.write(std::move(entries), load);
}

template class Transfer<1>;
template class Transfer<2>;

} // namespace tarn
