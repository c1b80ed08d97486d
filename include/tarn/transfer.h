#pragma once

#include <tarn/shallow_water.h>

#include <deal.II/dofs/dof_handler.h>

namespace tarn {

class PointRoutes;
class SamplingMatrix;

/**
 * Carries one component of a finite element field between a host's `DoFHandler` and the water.
 *
 * The `DoFHandler` may be on the water's triangulation or on any other with the same communicator,
 * whatever its cells and partition. Cells are taken as straight-sided. Making a Transfer searches
 * the mesh, so keep it for as long as the degrees of freedom stay as they are. The water must
 * outlive it.
 *
 * Every member is collective. Vectors hold the locally owned degrees of freedom, without ghosts.
 */
template <int dim>
class Transfer {
public:
  using Vector = dealii::TrilinosWrappers::MPI::Vector;

  /** For a field in the plane of the water. */
  Transfer(const ShallowWater<dim> &water, const dealii::DoFHandler<dim> &dof_handler,
           unsigned int component = 0);

  /**
   * For a body under the water, whose last coordinate points up. It meets the water at its faces
   * with the boundary id @p top, in cells whose sides are vertical.
   */
  Transfer(const ShallowWater<dim> &water, const dealii::DoFHandler<dim + 1> &dof_handler,
           unsigned int component, dealii::types::boundary_id top);

  ~Transfer();
  Transfer(Transfer &&) noexcept;
  Transfer &operator=(Transfer &&) noexcept;

  /**
   * Sets each degree of freedom to @p quantity at its support point, or above it. Those that lie
   * outside the water's mesh, or that would get the NaN of a solid cell, stay as they are.
   */
  void interpolate(Quantity quantity, Vector &field) const;

  /** The field as point values, with 0 at points outside its mesh. */
  std::vector<double> sample(const Vector &field) const;

  /**
   * The transpose of sample(): adds each point's amount, weighted by the shape functions there, to
   * @p load. It turns ShallowWater::source_volumes() into a right-hand side with the same total.
   */
  void distribute(const std::vector<double> &amounts, Vector &load) const;

private:
  template <int mesh_dim>
  void connect(const dealii::DoFHandler<mesh_dim> &dof_handler, unsigned int component,
               dealii::types::boundary_id top);

  Simulation *simulation;
  std::unique_ptr<SamplingMatrix> matrix;
  std::unique_ptr<PointRoutes> routes;  // null for an element without support points
  std::vector<std::size_t> routed_dofs; // among the locally owned ones
};

} // namespace tarn
