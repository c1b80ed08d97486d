#include "host.h"

#include <deal.II/base/parameter_handler.h>
#include <deal.II/distributed/shared_tria.h>
#include <deal.II/grid/grid_tools.h>

namespace tarn::test {
namespace {

std::map<Position, double> flood_on(const Triangulation<2> &mesh, int points_per_cell,
                                    const Parameters &parameters = rough_flow()) {
  Water water(mesh, parameters, points_per_cell);
  water.advance_to(0.3);
  return everywhere(water, Quantity::discharge_x);
}

TEST(Mesh, EveryKindAndPartitionGivesTheSameBits) {
  Triangulation<2> serial;
  GridGenerator::hyper_cube(serial);
  const auto expected = flood_on(serial, 24);

  Square refined(3);
  refined.refine_global(3);
  EXPECT_EQ(flood_on(refined, 1), expected);

  // Cells dealt out like cards, and turned by a quarter.
  using Shared = parallel::shared::Triangulation<2>;
  Shared scattered(MPI_COMM_WORLD, Shared::none, false, Shared::partition_custom_signal);
  scattered.signals.create.connect([&] {
    for (const auto &cell : scattered.active_cell_iterators())
      cell->set_subdomain_id(cell->index() * 7 / 3 %
                             Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD));
  });
  GridGenerator::subdivided_hyper_cube(scattered, 12);
  GridTools::transform([](const Point<2> &p) { return Point<2>(1 - p[1], p[0]); }, scattered);
  EXPECT_EQ(flood_on(scattered, 2), expected);
}

TEST(Mesh, TwoInstancesLiveOnAnyCommunicators) {
  const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank == 0 ? 0 : 1, 0, &part);
  {
    Water on_all(Square(6), rough_flow(), 2), on_part(Square(4, part), rough_flow(), 3);
    for (const double time : {0.1, 0.2}) {
      on_all.advance_to(time);
      on_part.advance_to(time);
    }
    EXPECT_EQ(everywhere(on_all, Quantity::depth), everywhere(on_part, Quantity::depth));
  }
  MPI_Comm_free(&part);
}

/// The unit square without its north-east quarter and without a building. The two faces of the
/// missing quarter have the id 7.
void make_courtyard(Triangulation<2> &mesh) {
  Triangulation<2> whole, cut;
  GridGenerator::subdivided_hyper_cube(whole, 8);
  std::set<Triangulation<2>::active_cell_iterator> removed;
  for (const auto &cell : whole.active_cell_iterators())
    if (const Point<2> c = cell->center();
        std::min(c[0], c[1]) > 0.5 || c.distance({0.1875, 0.1875}) < 0.01)
      removed.insert(cell);
  GridGenerator::create_triangulation_with_removed_cells(whole, removed, cut);
  for (const auto &face : cut.active_face_iterators())
    if (const Point<2> c = face->center(); face->at_boundary() && std::min(c[0], c[1]) == 0.5)
      face->set_boundary_id(7);
  mesh.copy_triangulation(cut);
}

TEST(Mesh, HolesAreWallsUnlessTheirIdSaysOtherwise) {
  Mesh mesh(MPI_COMM_WORLD);
  make_courtyard(mesh);
  Triangulation<2> serial;
  make_courtyard(serial);
  Parameters p;
  p.initial_state.surface = "1 + 0.1*exp(-20*(x^2 + y^2))";
  Water closed(mesh, p, 1);
  const double before = closed.volume();
  closed.advance_to(1);
  EXPECT_EQ(everywhere(closed, Quantity::depth).size(), 47U);
  EXPECT_NEAR(closed.volume(), before, 1e-15);

  p.boundaries.by_id[7] = {"incident wave", 1.25};
  EXPECT_EQ(flood_on(mesh, 1, p), flood_on(serial, 1, p));
  p.initial_state.surface = 1;
  p.boundaries.by_id[7] = "incident wave: 1.001";
  Water filled(mesh, p, 4);
  filled.advance_to(0.02);
  // That of a plane wave, and a little more where it spreads round the corner.
  EXPECT_NEAR(filled.volume_added() / (0.001 * std::sqrt(9.81) * 0.02), 1.05, 0.05);
  EXPECT_NEAR(filled.volume() - 47.0 / 64, filled.volume_added(), 1e-15);
}

TEST(Mesh, AnyOutlineServesMuscl) {
  Mesh mesh(MPI_COMM_WORLD);
  make_courtyard(mesh);
  Triangulation<2> serial;
  make_courtyard(serial);
  Parameters p;
  p.scheme.method = Method::muscl;
  p.initial_state.surface = "1 + 0.1*exp(-20*(x^2 + y^2))";
  p.boundaries.west = p.boundaries.north = "open";
  p.time.integrator = Integrator::hancock;
  EXPECT_EQ(flood_on(mesh, 1, p), flood_on(serial, 1, p));

  p.boundaries.by_id[7] = {"incident wave", 1.25};
  EXPECT_THROW(Water(mesh, p, 1), InputError);
  p.time.integrator = Integrator::automatic;
  EXPECT_EQ(flood_on(mesh, 1, p), flood_on(serial, 1, p));
}

TEST(Mesh, KeepsItsPeriodicSides) {
  Square mesh(6);
  std::vector<GridTools::PeriodicFacePair<Mesh::cell_iterator>> pairs;
  for (const int axis : {0, 1})
    GridTools::collect_periodic_faces(static_cast<Mesh &>(mesh), 2 * axis, 2 * axis + 1, axis,
                                      pairs);
  mesh.add_periodicity(pairs);
  Parameters walled = smooth_flow();
  walled.boundaries = {};
  EXPECT_EQ(flood_on(mesh, 2, walled), flood_on(Square(6), 2, smooth_flow()));
}

TEST(Mesh, AnyOtherIsRefusedWithTheReason) {
  const Parameters p = rough_flow();
  Triangulation<2> graded;
  const std::vector<std::vector<double>> widths = {{0.4, 0.6}, {0.5, 0.5}};
  GridGenerator::subdivided_hyper_rectangle(graded, widths, Point<2>(), Point<2>(1, 1), false);
  EXPECT_REFUSED(Water(graded, p), "is 0.4 wide along x, and another 0.6");
  Square sheared(4);
  GridTools::transform([](const Point<2> &q) { return Point<2>(q[0] + 0.1 * q[1], q[1]); },
                       sheared);
  EXPECT_REFUSED(Water(sheared, p), "turned or distorted");

  Triangulation<2> triangles, slit, empty;
  GridGenerator::subdivided_hyper_cube_with_simplices(triangles, 2);
  EXPECT_REFUSED(Water(triangles, p), "triangle");
  GridGenerator::hyper_cube_slit(slit);
  EXPECT_REFUSED(Water(slit, p), "between two cells that touch");
  EXPECT_REFUSED(Water(empty, p), "no cells");
}

TEST(Parameters, FaultsAreExceptionsOnAllRanks) {
  const Square mesh(4);
  Parameters p = rough_flow();
  p.physics.gravity = -1;
  EXPECT_REFUSED(Water(mesh, p), "Physics/Gravity: -1 is not positive");
  p = rough_flow();
  p.domain.cells = {5, 5};
  EXPECT_REFUSED(Water(mesh, p), "disagrees with the mesh");
  p = rough_flow();
  p.boundaries.by_id[9] = "open";
  EXPECT_REFUSED(Water(mesh, p), "boundary id 9");

  struct Brittle : Source {
    void add(const Points &points, double time, const Rates & /*rates*/) const override {
      if (time > 0.1 && points.y > 0.8)
        throw std::runtime_error("the table ends");
    }
  };
  p = rough_flow();
  p.physics.source_objects = {std::make_shared<Brittle>()};
  Water water(mesh, p);
  EXPECT_THROW(water.advance_to(1), RunError);
  EXPECT_LE(water.time(), 0.1);
  EXPECT_REFUSED(water.set_mass_source(std::vector<double>(99)), "99 values were given");
}

TEST(Parameters, ComeFromAnySubsectionOrFromFunctions) {
  struct Tide : Function<2> {
    double value(const Point<2> & /*p*/, unsigned int /*component*/) const override {
      return 1 + 0.125 * get_time();
    }
  };
  Parameters text, objects;
  objects.physics.bed = std::make_shared<ScalarFunctionFromFunctionObject<2>>(
      [](const Point<2> &p) { return 0.5 * p[0]; });
  objects.boundaries.west = {"surface", std::make_shared<Tide>()};
  objects.physics.gravity = text.physics.gravity = 9.80665000001;

  ParameterHandler handler;
  for (const auto &[name, parameters] : {std::pair("Sea", &text), std::pair("Lake", &objects)}) {
    handler.enter_subsection(name);
    parameters->declare(handler);
    handler.leave_subsection();
  }
  handler.parse_input_from_string(
      "subsection Sea\n subsection Physics\n set Bed = 0.5*x\n end\n"
      "subsection Boundaries\n set By id = 0: surface: 1 + 0.125*t\n end\n"
      "subsection Initial state\n set Surface = 1\n end\n end\n"
      "subsection Lake\n subsection Initial state\n set Surface = 1\n end\n end\n");
  EXPECT_EQ(text.physics.gravity, 9.80665000001);
  const auto from_text = flood_on(Square(4), 3, text);
  EXPECT_GT(from_text.begin()->second, 0.05);
  EXPECT_EQ(flood_on(Square(4), 3, objects), from_text);
}

} // namespace
} // namespace tarn::test
