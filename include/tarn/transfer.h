#pragma once

#include <tarn/shallow_water.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

#include <functional>

namespace tarn {

/**
 * Carries one component of a finite element field between a host's `DoFHandler` and the water.
 *
 * The `DoFHandler` may be on the water's triangulation or on any other with the same communicator,
 * whatever its cells and partition. Cells are taken as straight-sided. Making a Transfer searches
 * the mesh, so keep it for as long as the degrees of freedom stay as they are. The water must
 * outlive it.
 *
 * Every member is collective. A vector may be deal.II's `Vector`,
 * `LinearAlgebra::distributed::Vector`, that of Trilinos or PETSc, or a block vector of one of
 * these. It holds the locally owned degrees of freedom, or on every rank all of them. One of
 * Trilinos or PETSc that has ghosts can only be read.
 */
template <int dim>
class Transfer {
public:
  using Vector = dealii::TrilinosWrappers::MPI::Vector;
  using Constraints = dealii::AffineConstraints<double>;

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
   * outside the water's mesh, or that would get the NaN of a solid cell, stay as they are. Then
   * those that @p constraints name follow them.
   */
  template <typename VectorType>
  void interpolate(Quantity quantity, VectorType &field,
                   const Constraints &constraints = Constraints()) const {
    change(field, [&](const Target &target) { interpolate_into(quantity, target, constraints); });
  }

  /** The field as point values, with 0 at points outside its mesh. */
  template <typename VectorType>
  std::vector<double> sample(const VectorType &field) const {
    return sample_from(source_of(field));
  }

  /**
   * Spreads each point's amount evenly over its cell, and adds the integral of that against each
   * shape function to @p load. It turns ShallowWater::source_volumes() into a right-hand side with
   * the same total, on a finer or a coarser mesh. At the mesh's edge, a point inside gives all of
   * its amount, and one outside the share of its cell that the mesh covers.
   *
   * The load of a degree of freedom that @p constraints name goes to those that it follows, as in
   * `distribute_local_to_global`.
   */
  template <typename VectorType>
  void distribute(const std::vector<double> &amounts, VectorType &load,
                  const Constraints &constraints = Constraints()) const {
    change(load, [&](const Target &target) { distribute_into(amounts, target, constraints); });
  }

private:
  using Dof = dealii::types::global_dof_index;

  /** A host's vector, whatever its type. */
  struct Source {
    std::size_t size;
    bool has_ghosts;
    std::function<dealii::IndexSet()> owned;
    std::function<double(Dof)> get;
  };

  struct Target : Source {
    /** Sets the owned entries, in their order. */
    std::function<void(const std::vector<double> &)> set;
    bool is_writable;
  };

  template <typename VectorType>
  static Source source_of(const VectorType &vector) {
    return {vector.size(), vector.has_ghost_elements(),
            [&] { return vector.locally_owned_elements(); },
            [&](Dof dof) { return static_cast<double>(vector(dof)); }};
  }

  /** deal.II's own distributed vectors may be written while they have ghosts. */
  template <typename VectorType>
  static auto refresh_of(VectorType &vector, int /*preferred*/)
      -> decltype(vector.zero_out_ghost_values(), std::function<void()>()) {
    return [&] { vector.update_ghost_values(); };
  }
  template <typename VectorType>
  static std::function<void()> refresh_of(VectorType & /*vector*/, long /*otherwise*/) {
    return {};
  }

  template <typename VectorType, typename Work>
  static void change(VectorType &vector, const Work &work) {
    const Source source = source_of(vector);
    const std::function<void()> refresh = refresh_of(vector, 0);
    const auto set = [&](const std::vector<double> &values) {
      auto value = values.begin();
      for (const Dof dof : vector.locally_owned_elements())
        vector(dof) = static_cast<typename VectorType::value_type>(*value++);
      if (!refresh)
        vector.compress(dealii::VectorOperation::insert);
      else if (source.has_ghosts)
        refresh();
    };
    work(Target{source, set, refresh || !source.has_ghosts});
  }

  void interpolate_into(Quantity quantity, const Target &field,
                        const Constraints &constraints) const;
  std::vector<double> sample_from(const Source &field) const;
  void distribute_into(const std::vector<double> &amounts, const Target &load,
                       const Constraints &constraints) const;

  class Implementation;
  std::unique_ptr<Implementation> implementation;
};

} // namespace tarn
