#include "host.h"

#include <tarn/transfer.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/numerics/vector_tools.h>

#include <iostream>
#include <numeric>

namespace tarn::test {
namespace {

double smooth_depth(const Point<2> &p) {
  return 10 + std::exp(std::sin(2 * M_PI * p[0])) * std::cos(2 * M_PI * p[1]);
}

double total(const std::vector<double> &values) {
  return Utilities::MPI::sum(std::accumulate(values.begin(), values.end(), 0.0), MPI_COMM_WORLD);
}

TEST(FunctionView, IsOfHighOrderBetweenThePointsAndUpToTheWalls) {
  const Square mesh(5);
  Parameters parameters = smooth_flow();
  parameters.boundaries = {};
  const auto error = [&](int points_per_cell) {
    const Water water(mesh, parameters, points_per_cell);
    const auto depth = water.function(Quantity::depth), u = water.function(Quantity::velocity_x);
    double greatest = 0;
    for (const auto &cell : mesh.active_cell_iterators())
      for (int n = 0; cell->is_locally_owned() && n < 38 * 38; ++n) {
        const Point<2> p = cell->vertex(0) + 0.2 / 37 * Point<2>(n % 38, std::floor(n / 38.0));
        const double q = std::sin(std::cos(2 * M_PI * p[0])) * std::sin(2 * M_PI * p[1]);
        greatest = std::max({greatest, std::abs(depth->value(p) - smooth_depth(p)),
                             std::abs(u->value(p) - q / smooth_depth(p))});
      }
    return max_over_ranks(greatest);
  };
  const double order = std::log2(error(8) / error(16));
  std::cout << "observed order: " << order << std::endl;
  EXPECT_GT(order, 5.5);
}

TEST(FunctionView, HasNoOvershootAtABoreOrAShoreAndKeepsItsTime) {
  parallel::distributed::Triangulation<2> mesh(MPI_COMM_SELF);
  GridGenerator::hyper_cube(mesh);
  Parameters p;
  p.physics.bed = "max(0, 5*(x - 0.6))";
  p.initial_state.surface = "if(x < 0.3, 1.5, 1)";
  Water water(mesh, p, 20);
  const auto surface = water.function(Quantity::surface), depth = water.function(Quantity::depth);
  water.advance_to(0.1);
  for (int n = 0; n <= 200; ++n) {
    const Point<2> at(n / 200.0, 0.4);
    EXPECT_GE(depth->value(at), 0);
    if (at[0] < 0.79) {
      EXPECT_NEAR(surface->value(at), at[0] < 0.3 ? 1.5 : 1,
                  std::abs(at[0] - 0.3) < 0.025 ? 0.25 + 1e-12 : 1e-12);
    }
  }
  EXPECT_REFUSED(depth->value({1.1, 0.5}), "none of this rank's cells");
}

TEST(FunctionView, GivesTheGradient) {
  const Square mesh(4, MPI_COMM_SELF);
  for (const Method method : {Method::hweno, Method::muscl}) {
    Parameters p;
    p.scheme.method = method;
    p.physics.bed = "1000 + 0.01*x - 0.03*y";
    p.initial_state.surface = "1002 + 0.01*y";
    p.initial_state.discharge[0] = 3;
    p.tracer.initial = "5*y";
    const Water water(mesh, p, 3);
    for (const Point<2> at : {Point<2>(0, 0), Point<2>(0.3, 0.55), Point<2>(0.125, 1)}) {
      const auto expect = [&](Quantity quantity, double x, double y) {
        EXPECT_LT((water.function(quantity)->gradient(at) - Point<2>(x, y)).norm(), 1e-8) << at;
      };
      const double factor = -3 / std::pow(2 - 0.01 * at[0] + 0.04 * at[1], 2);
      expect(Quantity::bed, 0.01, -0.03);
      expect(Quantity::surface, 0, 0.01);
      expect(Quantity::velocity_x, -0.01 * factor, 0.04 * factor);
      expect(Quantity::tracer, 0, 5);
    }
    EXPECT_REFUSED(water.function(Quantity::bed)->laplacian({0.5, 0.5}), "second derivatives");
  }
}

TEST(FunctionView, AgreesAcrossPeriodicSides) {
  Water water(Square(4, MPI_COMM_SELF), smooth_flow(), 2);
  water.advance_to(0.02);
  const auto depth = water.function(Quantity::depth);
  for (const double s : {0.0, 0.3, 0.5, 1.0}) {
    EXPECT_NEAR(depth->value({0, s}), depth->value({1, s}), 1e-13);
    EXPECT_NEAR(depth->value({s, 0}), depth->value({s, 1}), 1e-13);
  }
}

TEST(FunctionView, GivesManningsShearStress) {
  Parameters p;
  p.physics.manning = 0.03;
  p.physics.density = 1025;
  p.initial_state.depth = 8;
  p.initial_state.velocity = {3, -4};
  const Water water(Square(4, MPI_COMM_SELF), p);
  const double expected = 1025 * 9.81 * 0.03 * 0.03 * 5 * -4 / 2;
  EXPECT_NEAR(water.function(Quantity::shear_stress_y)->value({0.3, 0.4}), expected, 1e-10);
  EXPECT_NEAR(water.state().values(Quantity::shear_stress_y)[0], expected, 1e-10);
}

TEST(Transfer, WorksBothWaysOnAnUnrelatedMesh) {
  const Water water(Square(6), smooth_flow(), 8);
  Mesh disc(MPI_COMM_WORLD);
  GridGenerator::hyper_ball(disc, {0.5, 0.5}, 0.45);
  disc.refine_global(2);
  DoFHandler<2> dofs(disc);
  dofs.distribute_dofs(FESystem<2>(FE_DGQ<2>(0), 1, FE_Q<2>(2), 1));
  const Transfer<2> transfer(water, dofs, 1);
  const auto interpolated = [&](const std::function<double(const Point<2> &)> &f) {
    Water::Vector field(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
    VectorTools::interpolate(dofs, VectorFunctionFromScalarFunctionObject<2>(f, 1, 2), field);
    return field;
  };

  Water::Vector field(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  transfer.interpolate(Quantity::depth, field);
  field -= interpolated(smooth_depth);
  EXPECT_LT(field.linfty_norm(), 1e-6);

  const auto parabola = [](const Point<2> &p) { return 1 + p[0] * p[1] + p[0] * p[0]; };
  const std::vector<double> sampled = transfer.sample(interpolated(parabola));
  const std::vector<Position> points = water.state().points();
  for (std::size_t n = 0; n < points.size(); ++n) {
    const Point<2> p(points[n][0], points[n][1]);
    if (const double r = p.distance({0.5, 0.5}); r < 0.43 || r > 0.45) {
      EXPECT_NEAR(sampled[n], r > 0.45 ? 0 : parabola(p), 1e-9);
    }
  }

  const auto amounts = at_points(
      water, [](double x, double y) { return std::hypot(x - 0.5, y - 0.5) < 0.4 ? x : 0; });
  Water::Vector load(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  transfer.distribute(amounts, load);
  EXPECT_NEAR(load.mean_value() * load.size(), total(amounts), 1e-9);
  EXPECT_REFUSED(transfer.sample(water.unknowns()), "does not fit");
}

TEST(Sources, FacesAndSourcesAddUpToEachDepthEvenWhereASinkRunsDry) {
  Water water(Square(5), rough_flow(), 4);
  water.record_face_volumes();
  const auto asked = at_points(water, [](double x, double y) { return y < 0.2 ? 0.1 : -x; });
  water.set_mass_source(asked);
  const double initial_volume = water.volume();
  water.advance_to(0.2);
  std::vector<double> depth = water.state().values(Quantity::depth);
  water.advance_to(0.5);

  const auto faces = water.face_volumes();
  const std::vector<double> given = water.source_volumes();
  const double area = water.state().cell_area();
  for (std::size_t p = 0; p < depth.size(); ++p) {
    depth[p] += (faces[p][0] - faces[p][1] + faces[p][2] - faces[p][3] + given[p]) / area;
    EXPECT_GE(given[p] / area, 0.3 * asked[p] - 1e-14);
    EXPECT_GE(depth[p], -1e-14);
  }
  EXPECT_LT(greatest_difference(depth, water.state().values(Quantity::depth)), 1e-14);
  EXPECT_GT(total(given), 0.5 * 0.3 * area * total(asked));
  EXPECT_NEAR(water.volume() - initial_volume, water.volume_added(), 1e-15);
}

TEST(Sources, OnTheSphereTheyAddUpWithEachCellsOwnArea) {
  Mesh mesh(MPI_COMM_WORLD);
  GridGenerator::subdivided_hyper_rectangle(mesh, {5, 4}, {170, 50}, {190, 70}, true);
  Parameters p;
  p.domain.geometry = Geometry::sphere;
  p.initial_state.depth = "100 + exp(-((x - 180)^2 + (y - 60)^2)/9)";
  Water water(mesh, p, 4);
  water.record_face_volumes();
  water.set_mass_source(at_points(water, [](double, double) { return 1e-5; }));
  std::vector<double> depth = water.state().values(Quantity::depth);
  water.advance_to(20000);

  const auto faces = water.face_volumes();
  const std::vector<double> given = water.source_volumes(), areas = water.state().cell_areas();
  for (std::size_t n = 0; n < depth.size(); ++n)
    depth[n] += (faces[n][0] - faces[n][1] + faces[n][2] - faces[n][3] + given[n]) / areas[n];
  EXPECT_LT(greatest_difference(depth, water.state().values(Quantity::depth)), 1e-12);
  const double degree = M_PI / 180, area = std::pow(6371000, 2) * 20 * degree *
                                           (std::sin(70 * degree) - std::sin(50 * degree));
  EXPECT_NEAR(total(areas) / area, 1, 1e-13);
  EXPECT_NEAR(total(given) / area, 0.2, 1e-12);
  EXPECT_REFUSED(water.state().cell_area(), "Use cell_areas()");
}

TEST(Sources, AStressSpeedsAStreamUpAndASinkKeepsItsSpeed) {
  Parameters p;
  p.initial_state.depth = 2;
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  Water water(Square(4), p);
  const auto uniform = [&](double value) {
    return at_points(water, [=](double, double) { return value; });
  };
  water.set_momentum_source(1, uniform(0.5));
  water.advance_to(1);
  water.set_momentum_source(1, uniform(0));
  water.set_mass_source(uniform(-1));
  water.advance_to(2);
  EXPECT_LT(greatest_difference(water.state().values(Quantity::depth), uniform(1)), 1e-13);
  EXPECT_LT(greatest_difference(water.state().values(Quantity::velocity_y), uniform(0.25)), 1e-13);
}

TEST(Sources, RainAndWindThatAreFunctionsFollowTheTime) {
  struct Rising : Function<2> {
    double value(const Point<2> & /*p*/, unsigned int /*component*/) const override {
      return get_time();
    }
  };
  Parameters p;
  p.initial_state.depth = 2;
  p.physics.density = 1000;
  p.physics.rain = p.physics.wind_stress[1] = std::make_shared<Rising>();
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  Water water(Square(4, MPI_COMM_SELF), p);
  water.advance_to(1);
  EXPECT_NEAR(water.volume(), 2.5, 1e-12);
  EXPECT_NEAR(water.state().values(Quantity::discharge_y)[0], 0.5e-3, 1e-15);
}

TEST(Bed, ASuddenUpliftAtTheStartIsAHumpOnARaisedBed) {
  Parameters flat, raised;
  flat.physics.bed = -1;
  flat.initial_state.surface = 0;
  raised.physics.bed = "-1 + 0.1*exp(-40*((x-0.5)^2 + (y-0.5)^2))";
  raised.initial_state.depth = 1;
  Water lifted(Square(5), flat, 10), expected(Square(5), raised, 10);
  const auto uplift = at_points(lifted, [](double x, double y) {
    return 0.1 * std::exp(-40 * (std::pow(x - 0.5, 2) + std::pow(y - 0.5, 2)));
  });
  lifted.displace_bed(uplift);
  EXPECT_LT(greatest_difference(lifted.state().values(Quantity::surface), uplift), 1e-15);
  for (Water *water : {&lifted, &expected})
    water->advance_to(0.08);
  EXPECT_LT(greatest_difference(lifted.state().values(Quantity::surface),
                                expected.state().values(Quantity::surface)),
            1e-6);
  EXPECT_NEAR(lifted.volume(), 1, 1e-15);
}

} // namespace
} // namespace tarn::test
