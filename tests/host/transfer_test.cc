// Transfer on locally refined meshes, and with the vectors that hosts have.

#include "host.h"

#include <tarn/transfer.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/lac/block_vector.h>
#include <deal.II/lac/la_parallel_block_vector.h>
#include <deal.II/lac/trilinos_parallel_block_vector.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>
#include <numeric>

namespace tarn::test {
namespace {

Parameters tilted_water() {
  Parameters p;
  p.initial_state.depth = "1 + x*x + 2*y";
  return p;
}

/// `cells` along a side, and four times as fine in a corner.
struct RefinedSquare : Square {
  explicit RefinedSquare(unsigned int cells) : Square(cells) {
    for (int level = 0; level < 2; ++level) {
      for (const auto &cell : active_cell_iterators())
        if (cell->is_locally_owned() && cell->center().norm() < 0.6 - 0.2 * level)
          cell->set_refine_flag();
      execute_coarsening_and_refinement();
    }
  }
};

struct Space {
  Space(const Triangulation<2> &mesh, const FiniteElement<2> &element) : dofs(mesh) {
    dofs.distribute_dofs(element);
    owned = dofs.locally_owned_dofs();
    relevant = DoFTools::extract_locally_relevant_dofs(dofs);
#if DEAL_II_VERSION_GTE(9, 6, 0)
    hanging.reinit(owned, relevant);
#else
    hanging.reinit(relevant);
#endif
    DoFTools::make_hanging_node_constraints(dofs, hanging);
    hanging.close();
  }

  /// deal.II's own load vector of a density.
  Water::Vector load_of(const std::function<double(const Point<2> &)> &density) const {
    Water::Vector load(owned, MPI_COMM_WORLD);
    VectorTools::create_right_hand_side(
        dofs, QGauss<2>(4), ScalarFunctionFromFunctionObject<2>(density), load, hanging);
    load.compress(VectorOperation::add);
    return load;
  }

  DoFHandler<2> dofs;
  IndexSet owned, relevant;
  AffineConstraints<double> hanging;
};

double sum_of(const Water::Vector &vector) {
  return vector.mean_value() * static_cast<double>(vector.size());
}

TEST(Load, KeepsTheVolumeAndConvergesAtEveryNodeOfAFinerOrCoarserMesh) {
  const auto density = [](const Point<2> &p) {
    return 2 + std::sin(3 * p[0]) * std::cos(2 * p[1]);
  };
  // The second mesh is coarser than the water's outside its corner, and the first all finer.
  for (const double ratio : {1.25, 0.375}) {
    std::vector<double> errors;
    for (const int points : {8, 32}) {
      const Water water(Square(4), tilted_water(), points / 4);
      const RefinedSquare mesh(static_cast<unsigned int>(ratio * points));
      const Space space(mesh, FE_Q<2>(1));
      const double area = water.state().cell_area();
      const auto amounts = at_points(water, [&](double x, double y) {
        return area * density({x, y});
      });
      Water::Vector load(space.owned, MPI_COMM_WORLD);
      Transfer<2>(water, space.dofs).distribute(amounts, load, space.hanging);
      EXPECT_NEAR(
          sum_of(load),
          Utilities::MPI::sum(std::accumulate(amounts.begin(), amounts.end(), 0.0), MPI_COMM_WORLD),
          1e-12);

      const Water::Vector expected = space.load_of(density);
      double error = 0;
      for (const auto dof : space.owned)
        if (space.hanging.is_constrained(dof))
          EXPECT_EQ(std::as_const(load)(dof), 0);
        else
          error = std::max(error, std::abs(std::as_const(load)(dof) / expected(dof) - 1));
      errors.push_back(max_over_ranks(error));
    }
    std::cout << "greatest errors: " << errors[0] << ", " << errors[1] << std::endl;
    EXPECT_LT(errors[1], errors[0] / 3);
    EXPECT_LT(errors[1], 0.03);
  }
}

TEST(Load, OfAnEvenRainIsDealIisOnDistortedCells) {
  const Water water(Square(3), tilted_water(), 2);
  Square mesh(11);
  GridTools::transform(
      [](const Point<2> &p) {
        const double bulge = 0.08 * std::sin(M_PI * p[0]) * std::sin(M_PI * p[1]);
        return Point<2>(p[0] + bulge, p[1] - bulge);
      },
      mesh);
  const Space space(mesh, FE_Q<2>(2));
  Water::Vector load(space.owned, MPI_COMM_WORLD);
  Transfer<2>(water, space.dofs)
      .distribute(at_points(water, [](double, double) { return 1.0 / 36; }), load);
  EXPECT_NEAR(sum_of(load), 1, 1e-12);
  load -= space.load_of([](const Point<2> &) { return 1.0; });
  // Here the shape functions are no polynomials. The entries are about 1e-3.
  EXPECT_LT(load.linfty_norm(), 1e-5);
}

TEST(Load, OfAnEvenRainIsAThirdOfEachTriangle) {
  const Water water(Square(3, MPI_COMM_SELF), tilted_water());
  Triangulation<2> mesh;
  GridGenerator::subdivided_hyper_cube_with_simplices(mesh, 7);
  const Space space(mesh, FE_SimplexP<2>(1));
  dealii::Vector<double> load(space.dofs.n_dofs());
  Transfer<2>(water, space.dofs).distribute(std::vector<double>(9, 1.0 / 9), load);
  for (const auto &cell : space.dofs.active_cell_iterators())
    for (const unsigned int v : cell->vertex_indices())
      load[cell->vertex_dof_index(v, 0)] -= cell->measure() / 3;
  EXPECT_LT(load.linfty_norm(), 1e-14);
}

TEST(Transfer, MakesHangingNodesFollowTheirNeighbours) {
  const Water water(Square(4), tilted_water(), 2);
  const RefinedSquare mesh(4);
  const Space space(mesh, FE_Q<2>(1));
  Water::Vector field(space.owned, MPI_COMM_WORLD), expected(field);
  Transfer<2>(water, space.dofs).interpolate(Quantity::depth, field, space.hanging);
  VectorTools::interpolate(space.dofs, ScalarFunctionFromFunctionObject<2>([](const Point<2> &p) {
                             return 1 + p[0] * p[0] + 2 * p[1];
                           }),
                           expected);
  space.hanging.distribute(expected);
  field -= expected;
  EXPECT_LT(field.linfty_norm(), 1e-11);
}

TEST(Transfer, TakesEveryKindOfVector) {
  const Water water(Square(4), tilted_water(), 2);
  parallel::shared::Triangulation<2> mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_cube(mesh, 5);
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2));
  const IndexSet owned = dofs.locally_owned_dofs();
  const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(dofs);
  const Transfer<2> transfer(water, dofs, 1);
  const auto depth = at_points(water, [](double x, double y) { return 1 + x * x + 2 * y; });

  const auto try_out = [&](auto &vector, double tolerance) {
    transfer.interpolate(Quantity::depth, vector);
    EXPECT_LT(greatest_difference(transfer.sample(vector), depth), tolerance);
    const double before = vector.l1_norm();
    transfer.distribute(at_points(water, [](double, double) { return 1; }), vector);
    EXPECT_NEAR(vector.l1_norm() - before, 64, 100 * tolerance);
  };
  const unsigned int size = dofs.n_dofs(), cut = size / 3;
  dealii::Vector<double> whole(size);
  try_out(whole, 1e-11);
  dealii::Vector<float> single(size);
  try_out(single, 1e-5);
  BlockVector<double> blocks(std::vector<types::global_dof_index>{cut, size - cut});
  try_out(blocks, 1e-11);

  LinearAlgebra::distributed::Vector<double> ghosted(owned, relevant, MPI_COMM_WORLD);
  ghosted.update_ghost_values();
  try_out(ghosted, 1e-11);
  for (const auto dof : relevant)
    EXPECT_NEAR(std::as_const(ghosted)(dof), whole(dof), 1e-12);

  const std::vector parts = {owned.get_view(0, cut), owned.get_view(cut, size)};
  LinearAlgebra::distributed::BlockVector<double> own_blocks(parts, MPI_COMM_WORLD);
  try_out(own_blocks, 1e-11);
  TrilinosWrappers::MPI::BlockVector trilinos_blocks(parts, MPI_COMM_WORLD);
  try_out(trilinos_blocks, 1e-11);

  Water::Vector field(owned, MPI_COMM_WORLD), read_only(owned, relevant, MPI_COMM_WORLD);
  transfer.interpolate(Quantity::depth, field);
  read_only = field;
  EXPECT_LT(greatest_difference(transfer.sample(read_only), depth), 1e-11);
  EXPECT_REFUSED(transfer.interpolate(Quantity::depth, read_only), "has ghosts");
}

} // namespace
} // namespace tarn::test
