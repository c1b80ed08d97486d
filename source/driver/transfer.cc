#include <tarn/transfer.h>

#include "coupling/point_routes.h"
#include "coupling/sampling_matrix.h"
#include "driver/simulation.h"

#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

namespace tarn {
namespace {

template <int dim, int mesh_dim>
Position horizontal(const dealii::Point<mesh_dim> &point) {
  return {point[0], dim == 2 ? point[dim - 1] : 0};
}

/// The points of the lattice inside a bounding box.
template <int dim, int mesh_dim>
Box points_within(const dealii::BoundingBox<mesh_dim> &bounds, const Lattice &lattice) {
  Box box = {{0, 0}, {1, 1}};
  for (int a = 0; a < dim; ++a) {
    const auto count_below = [&](double x, double blur) {
      const double count = std::ceil((x - lattice.lower[a]) / lattice.spacing(a) - 0.5 + blur);
      return static_cast<int>(std::clamp<double>(count, 0, lattice.cells[a]));
    };
    box.first[a] = count_below(bounds.lower_bound(a), -1e-6);
    box.size[a] = count_below(bounds.upper_bound(a), 1e-6) - box.first[a];
  }
  return box;
}

/// Adds the shape functions of `cell` at the water's points in it, or above its face `top`.
template <int dim, int mesh_dim, typename Cell>
void add_entries(const Grid &grid, const Cell &cell, unsigned int top, unsigned int component,
                 const std::vector<dealii::types::global_dof_index> &dofs,
                 std::vector<SamplingMatrix::Entry> &entries) {
  const auto &element = cell->get_fe();
  const auto &mapping = cell->reference_cell().template get_default_linear_mapping<mesh_dim>();
  const Box box = points_within<dim>(cell->bounding_box(), grid.lattice());
  for (int j = box.first[1]; j < box.end(1); ++j)
    for (int i = box.first[0]; i < box.end(0); ++i) {
      if (grid.find({i, j}) == nullptr)
        continue;
      dealii::Point<mesh_dim> point = cell->center(), unit;
      for (int a = 0; a < dim; ++a)
        point[a] = grid.lattice().centre({i, j})[a];
      try {
        unit = mapping.transform_real_to_unit_cell(cell, point);
      } catch (const typename dealii::Mapping<mesh_dim>::ExcTransformationFailed &) {
        continue; // The point is outside the cell.
      }
      if constexpr (mesh_dim > dim)
        unit[top / 2] = top % 2;
      if (!cell->reference_cell().contains_point(unit, 1e-8))
        continue;
      for (unsigned int k = 0; k < dofs.size(); ++k)
        if (element.get_nonzero_components(k)[component])
          entries.push_back({{i, j},
                             horizontal<dim>(cell->center()),
                             dofs[k],
                             element.shape_value_component(k, unit, component)});
    }
}

template <int mesh_dim>
void require_usable(const dealii::DoFHandler<mesh_dim> &dof_handler, unsigned int component,
                    const Communicator &communicator) {
  int likeness = MPI_UNEQUAL;
  MPI_Comm_compare(dof_handler.get_communicator(), communicator.get(), &likeness);
  if (likeness != MPI_IDENT && likeness != MPI_CONGRUENT)
    throw InputError(
        "the DoFHandler and the water have different communicators. Use one for both.");
  if (!dof_handler.has_active_dofs())
    throw InputError("the DoFHandler has no degrees of freedom. Call distribute_dofs first.");
  for (const auto &element : dof_handler.get_fe_collection())
    if (component >= element.n_components() || !element.is_primitive())
      throw InputError("the element has no such component, or its shape functions mix components. "
                       "Use one such as FE_Q or FE_DGQ, alone or in an FESystem.");
}

} // namespace

template <int dim>
Transfer<dim>::Transfer(const ShallowWater<dim> &water, const dealii::DoFHandler<dim> &dof_handler,
                        unsigned int component)
    : simulation(water.simulation.get()) {
  connect(dof_handler, component, 0);
}

template <int dim>
Transfer<dim>::Transfer(const ShallowWater<dim> &water,
                        const dealii::DoFHandler<dim + 1> &dof_handler, unsigned int component,
                        dealii::types::boundary_id top)
    : simulation(water.simulation.get()) {
  connect(dof_handler, component, top);
}

template <int dim>
Transfer<dim>::~Transfer() = default;
template <int dim>
Transfer<dim>::Transfer(Transfer &&) noexcept = default;
template <int dim>
Transfer<dim> &Transfer<dim>::operator=(Transfer &&) noexcept = default;

template <int dim>
template <int mesh_dim>
void Transfer<dim>::connect(const dealii::DoFHandler<mesh_dim> &dof_handler, unsigned int component,
                            dealii::types::boundary_id top) {
  const Grid &grid = simulation->state().grid();
  const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
  std::vector<SamplingMatrix::Entry> entries;
  std::vector<Position> positions;
  bool has_support_points = true;
  grid.communicator().together([&] {
    require_usable(dof_handler, component, grid.communicator());
    for (const auto &element : dof_handler.get_fe_collection())
      has_support_points = has_support_points && element.has_support_points();
    std::vector<bool> seen(owned.n_elements());
    std::vector<dealii::types::global_dof_index> dofs;
    for (const auto &cell : dof_handler.active_cell_iterators()) {
      if (!cell->is_locally_owned())
        continue;
      const auto &element = cell->get_fe();
      dofs.resize(element.n_dofs_per_cell());
      cell->get_dof_indices(dofs);
      for (const unsigned int f : cell->face_indices())
        if (mesh_dim == dim ? f == 0 : cell->at_boundary(f) && cell->face(f)->boundary_id() == top)
          add_entries<dim, mesh_dim>(grid, cell, f, component, dofs, entries);

      const auto &mapping = cell->reference_cell().template get_default_linear_mapping<mesh_dim>();
      for (unsigned int k = 0; has_support_points && k < dofs.size(); ++k) {
        if (element.system_to_component_index(k).first != component || !owned.is_element(dofs[k]) ||
            seen[owned.index_within_set(dofs[k])])
          continue;
        routed_dofs.push_back(owned.index_within_set(dofs[k]));
        seen[routed_dofs.back()] = true;
        positions.push_back(horizontal<dim>(
            mapping.transform_unit_to_real_cell(cell, element.unit_support_point(k))));
      }
    }
  });
  if (grid.communicator().max(entries.empty() ? 0 : 1) == 0)
    throw InputError("the DoFHandler's mesh holds none of the water's points. Check its "
                     "coordinates, and the boundary id of its top if it has one.");
  matrix = std::make_unique<SamplingMatrix>(grid, entries, owned);
  if (has_support_points)
    routes = std::make_unique<PointRoutes>(grid, *simulation->frozen_state(), positions);
}

template <int dim>
void Transfer<dim>::interpolate(Quantity quantity, Vector &field) const {
  if (!routes)
    throw InputError("the element has no support points to interpolate at. Use one that has, or "
                     "project ShallowWater::function.");
  matrix->require_owned_dofs(field);
  const std::vector<double> values = routes->evaluate(*simulation->frozen_state(), quantity);
  double *entries = own_entries(field);
  for (std::size_t n = 0; n < values.size(); ++n)
    if (!std::isnan(values[n]))
      entries[routed_dofs[n]] = values[n];
}

template <int dim>
std::vector<double> Transfer<dim>::sample(const Vector &field) const {
  return matrix->sample(field);
}

template <int dim>
void Transfer<dim>::distribute(const std::vector<double> &amounts, Vector &load) const {
  simulation->require_point_values(amounts);
  matrix->distribute(amounts, load);
}

template class Transfer<1>;
template class Transfer<2>;

} // namespace tarn
