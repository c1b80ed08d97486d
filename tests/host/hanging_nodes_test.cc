// The water on a host's locally refined mesh, which changes during the run.

#include "host.h"

#include <tarn/transfer.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/grid/grid_tools.h>

namespace tarn::test {
namespace {

/// Two levels round the middle of the square's south side.
void refine_south(Triangulation<2> &mesh) {
  adapt_around(mesh, {0.45, 0.2}, 0.35);
  adapt_around(mesh, {0.45, 0.2}, 0.35);
}

double tracer_in(const Water &water) {
  std::vector<double> amounts = water.state().cell_areas();
  const std::vector<double> depth = water.state().values(Quantity::depth),
                            tracer = water.state().values(Quantity::tracer);
  for (std::size_t p = 0; p < amounts.size(); ++p)
    amounts[p] *= depth[p] * tracer[p];
  return sum_over_ranks(amounts);
}

/// Lets a refined spot cross the unit square, and calls `after_change` on each new mesh.
template <typename Check>
void cross_with_a_spot(Water &water, Triangulation<2> &mesh, const Check &after_change) {
  for (int n = 0; n < 4; ++n) {
    water.advance_to(water.time() + 0.03);
    move_spot(mesh, {0.3 + 0.13 * n, 0.3 + 0.1 * n}, 0.27);
    water.follow(mesh);
    after_change();
  }
  water.advance_to(water.time() + 0.03);
}

TEST(HangingNodes, ThePointsAreThoseOfTheHostsCells) {
  Square mesh(6);
  refine_south(mesh);
  Parameters p;
  p.initial_state.depth = "1 + x + 2*y";
  for (const int points : {1, 2, 3}) {
    const Water water(mesh, p, points);
    EXPECT_EQ(everywhere(water, Quantity::depth).size(),
              mesh.n_global_active_cells() * points * points);
    if (points == 2) {
      EXPECT_EQ(water.state().points().size(), 4 * mesh.n_locally_owned_active_cells());
    }
    EXPECT_NEAR(sum_over_ranks(water.state().cell_areas()), 1, 1e-13);
    EXPECT_NEAR(water.volume(), 2.5, 1e-13);
    EXPECT_REFUSED(water.state().cell_area(), "Use cell_areas()");
    const auto depth = water.function(Quantity::depth);
    for (const auto &cell : mesh.active_cell_iterators())
      if (const Point<2> q = cell->center(); cell->is_locally_owned()) {
        EXPECT_NEAR(depth->value(q), 1 + q[0] + 2 * q[1], 1e-9);
      }
  }
}

TEST(HangingNodes, AFloodKeepsItsVolumeAndItsBitsOnAnyPartition) {
  for (const auto &[method, points] : {std::pair(Method::hweno, 1), std::pair(Method::muscl, 2)}) {
    Parameters p = rough_flow();
    p.scheme.method = method;
    const auto run = [&, points = points](MPI_Comm communicator) {
      Square mesh(8, communicator);
      Water water(mesh, p, points);
      const double volume = water.volume();
      const auto check = [&] {
        EXPECT_NEAR(water.volume(), volume + water.volume_added() + water.volume_resampled(),
                    1e-14);
      };
      cross_with_a_spot(water, mesh, check);
      check();
      return everywhere(water, Quantity::depth);
    };
    EXPECT_TRUE(run(MPI_COMM_WORLD) == run(MPI_COMM_SELF));
  }
}

TEST(HangingNodes, StillWaterStaysStillRoundAnIslandAndAHole) {
  Triangulation<2> whole;
  GridGenerator::subdivided_hyper_cube(whole, 8);
  Mesh mesh(MPI_COMM_WORLD);
  GridGenerator::create_triangulation_with_removed_cells(
      whole, {GridTools::find_active_cell_around_point(whole, Point<2>(0.3, 0.45))}, mesh);
  Parameters p;
  p.physics.bed = "exp(-30*((x - 0.55)^2 + (y - 0.5)^2))";
  p.initial_state.surface = 0.5;
  Water water(mesh, p);
  cross_with_a_spot(water, mesh, [] {});
  for (const Quantity quantity : {Quantity::discharge_x, Quantity::discharge_y})
    EXPECT_EQ(greatest_difference(water.state().values(quantity),
                                  at_points(water, [](double, double) { return 0; })),
              0);
}

TEST(HangingNodes, AChangeKeepsTheVolumeAndTheTracer) {
  Square mesh(6);
  Parameters p;
  p.physics.bed = "0.1*x";
  p.initial_state.surface = "if(x + y < 0.8, 1, 0.7)";
  p.tracer.initial = "1 + sin(5*x)*y";
  Water water(mesh, p, 2);
  for (int n = 0; n < 4; ++n) {
    water.advance_to(water.time() + 0.02);
    const double volume = water.volume(), tracer = tracer_in(water);
    adapt_around(mesh, {0.3 + 0.13 * n, 0.4}, n == 0 ? 9 : 0.25);
    water.follow(mesh);
    EXPECT_NEAR(water.volume(), volume, 1e-14);
    EXPECT_NEAR(tracer_in(water), tracer, 1e-14);
    if (n == 0) {
      EXPECT_DOUBLE_EQ(water.state().cell_area(), 1.0 / 24 / 24);
    }
  }
}

TEST(HangingNodes, AWaveGoesRoundAPeriodicLine) {
  using Shared = parallel::shared::Triangulation<1>;
  Shared mesh(MPI_COMM_WORLD, Shared::limit_level_difference_at_vertices, false,
              Shared::partition_zorder);
  GridGenerator::subdivided_hyper_cube(mesh, 32);
  Parameters p;
  p.physics.gravity = 1;
  p.physics.bed = -1;
  p.initial_state.surface = p.initial_state.discharge[0] = "1e-6*sin(2*pi*x)";
  p.boundaries.west = p.boundaries.east = "periodic";
  ShallowWater<1> water(mesh, p);
  for (int n = 1; n <= 4; ++n) {
    adapt_around<1>(mesh, Point<1>(0.25 + 0.1 * n), 0.15);
    water.follow(mesh);
    water.advance_to(0.25 * n);
  }
  const auto exact = [](double x, double) { return 1e-6 * std::sin(2 * M_PI * x); };
  EXPECT_LT(greatest_difference(water.state().values(Quantity::surface), at_points(water, exact)),
            1e-8);
}

TEST(HangingNodes, TransferIsExactAndConservative) {
  Square mesh(6), ground(5);
  refine_south(mesh);
  const FE_Q<2> element(1);
  DoFHandler<2> dofs(ground);
  dofs.distribute_dofs(element);
  Parameters p;
  p.initial_state.depth = "1 + x + 2*y";
  Water water(mesh, p, 3);
  const Transfer<2> transfer(water, dofs);
  Water::Vector field(dofs.locally_owned_dofs(), MPI_COMM_WORLD), load = field;
  transfer.interpolate(Quantity::depth, field);
  const std::vector<double> rate = transfer.sample(field);
  EXPECT_LT(greatest_difference(rate, water.state().values(Quantity::depth)), 1e-9);

  const double volume = water.volume();
  water.set_mass_source(rate);
  for (const double end : {0.01, 0.02}) {
    water.advance_to(end);
    transfer.distribute(water.source_volumes(), load);
  }
  EXPECT_NEAR(water.volume() - volume, 2.5 * 0.02, 1e-10);
  EXPECT_NEAR(load.mean_value() * load.size(), water.volume() - volume, 1e-13);

  adapt_around(mesh, {0.7, 0.6}, 0.3);
  water.follow(mesh);
  EXPECT_REFUSED(transfer.sample(field), "Make a new one after follow()");
  EXPECT_REFUSED(transfer.interpolate(Quantity::depth, field), "Make a new one");
  EXPECT_REFUSED(transfer.distribute(water.source_volumes(), load), "Make a new one");
  water.advance_to(0.03);
  EXPECT_NEAR(water.volume() - volume, 2.5 * 0.03, 1e-10);
}

TEST(HangingNodes, AGroundOnTheSameChangingMeshGetsWhatTheFloodLoses) {
  Square mesh(6);
  Parameters p = rough_flow();
  p.boundaries = {};
  Water water(mesh, p, 2);
  const double volume = water.volume();
  const FE_Q<2> element(2);
  double given = 0;
  cross_with_a_spot(water, mesh, [&] {
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(element);
    IndexSet relevant;
    DoFTools::extract_locally_relevant_dofs(dofs, relevant);
    AffineConstraints<double> constraints(relevant);
    DoFTools::make_hanging_node_constraints(dofs, constraints);
    constraints.close();
    const Transfer<2> transfer(water, dofs);
    Water::Vector leak(dofs.locally_owned_dofs(), MPI_COMM_WORLD), load = leak;
    transfer.interpolate(Quantity::surface, leak, constraints);
    leak *= -1; // It acts on dry land too, which has nothing to give.
    water.set_mass_source(transfer.sample(leak));
    water.advance_to(water.time() + 0.02);
    transfer.distribute(water.source_volumes(), load, constraints);
    given += load.mean_value() * load.size();
    water.set_mass_source(at_points(water, [](double, double) { return 0; }));
  });
  EXPECT_LT(given, -0.1 * volume);
  EXPECT_NEAR(water.volume() - water.volume_resampled(), volume + given, 1e-14);
}

TEST(HangingNodes, AForceAndALiftActOnAllLevels) {
  Square mesh(6);
  Parameters p;
  p.initial_state.depth = 1;
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  adapt_around(mesh, {0.5, 0.5}, 0.2);
  Water water(mesh, p);
  const auto all = [&](double value) {
    return at_points(water, [&](double, double) { return value; });
  };
  water.displace_bed(all(0.25));
  water.set_momentum_source(1, all(2));
  water.advance_to(0.05);
  adapt_around(mesh, {0.45, 0.45}, 0.15);
  water.follow(mesh);
  water.advance_to(0.1);
  EXPECT_LT(greatest_difference(water.state().values(Quantity::surface), all(1.25)), 1e-12);
  EXPECT_LT(greatest_difference(water.state().values(Quantity::discharge_y), all(0.2)), 1e-12);
}

TEST(HangingNodes, ASavedStateAndACheckpointGoOnWithTheSameBits) {
  Parameters p = rough_flow();
  p.output.directory = "hanging_nodes";
  p.output.formats = {Format::csv, Format::vtu, Format::report};
  p.output.gauges = {{"gauge", {0.4, 0.3}}};
  p.output.maxima = true;
  Square mesh(8);
  std::map<Position, double> expected;
  {
    Water water(mesh, p);
    water.begin_output();
    const Water::Saved uniform = water.save();
    cross_with_a_spot(water, mesh, [] {});
    EXPECT_REFUSED(water.restore(uniform), "saved on another mesh");
    water.write_checkpoint();
    water.end_output();
    const Water::Saved saved = water.save();
    water.advance_to(0.2);
    expected = everywhere(water, Quantity::depth);
    water.restore(saved);
    water.advance_to(0.2);
    EXPECT_TRUE(everywhere(water, Quantity::depth) == expected);
  }
  EXPECT_REFUSED(Water(Square(8), p).resume_output(), "refined otherwise");
  Water water(mesh, p);
  ASSERT_TRUE(water.resume_output());
  water.advance_to(0.2);
  water.end_output();
  EXPECT_TRUE(everywhere(water, Quantity::depth) == expected);
}

TEST(HangingNodes, WhatCannotBeDoneIsRefused) {
  Parameters p = rough_flow();
  Square mesh(4), fine(4);
  refine_south(mesh);
  Water water(mesh, p);
  EXPECT_REFUSED(water.unknowns(), "Use advance_to()");
  EXPECT_REFUSED(water.record_face_volumes(), "would not add up");
  EXPECT_REFUSED(water.follow(Square(2)), "coarser than any of the first mesh");
  EXPECT_REFUSED(water.follow(Square(5)), "is 0.2 wide along x");
  if (Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD) > 1) {
    EXPECT_REFUSED(water.follow(Square(4, MPI_COMM_SELF)), "different communicators");
  }
  water.advance_to(0.01);

  Triangulation<2> sliced;
  GridGenerator::subdivided_hyper_cube(sliced, 2);
  sliced.begin_active()->set_refine_flag(RefinementCase<2>::cut_x);
  sliced.execute_coarsening_and_refinement();
  EXPECT_REFUSED(Water(sliced, p), "is 0.25 by 0.5");

  Triangulation<1> steep;
  GridGenerator::subdivided_hyper_cube(steep, 4);
  adapt_around<1>(steep, Point<1>(0.4), 0.1);
  adapt_around<1>(steep, Point<1>(0.4), 0.1);
  Parameters line;
  line.initial_state.depth = 1;
  EXPECT_REFUSED(ShallowWater<1>(steep, line), "two levels apart");

  p.refinement.levels = 1;
  EXPECT_REFUSED(Water(fine, p), "triangulation decides the mesh");
}

} // namespace
} // namespace tarn::test
