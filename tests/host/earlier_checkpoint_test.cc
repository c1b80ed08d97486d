// The checkpoints of tests/cases/test_earlier_checkpoints.py, in a host.

#include "host.h"

#include <tarn/transfer.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/fe/fe_dgq.h>

#include <filesystem>
#include <numeric>

namespace tarn::test {
namespace {

struct Rectangle : Mesh {
  Rectangle(const Point<2> &lower, const Point<2> &upper, const std::vector<unsigned int> &cells)
      : Mesh(MPI_COMM_WORLD) {
    GridGenerator::subdivided_hyper_rectangle(*this, cells, lower, upper);
  }
};

/// A copy of a stored case, whose first file is in the bed.
Parameters stored_case(const std::string &name, const std::string &before_file,
                       const std::string &from_file) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::absolute("host_results") / ("earlier-" + name);
  MPI_Barrier(MPI_COMM_WORLD);
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0) {
    fs::remove_all(folder);
    fs::create_directories(folder);
    fs::copy(fs::path(CHECKPOINTS) / "format-1/first-reading" / name, folder,
             fs::copy_options::recursive);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  Parameters p;
  ParameterHandler handler;
  p.declare(handler);
  handler.parse_input((folder / "case.prm").string());
  p.physics.bed = before_file + "file: " + (folder / from_file).string();
  p.output.directory = folder / "output";
  return p;
}

TEST(EarlierCheckpoint, ResumesWithWhatTheHostHasSetUp) {
  const Rectangle mesh({0, 0}, {8, 6}, {8, 6});
  Water water(mesh, stored_case("mask", "cut: ", "mask.asc; -2"));
  EXPECT_DOUBLE_EQ(water.volume(), 2 * (48 - 4));
  const State &state = water.state();
  DoFHandler<2> dofs(mesh);
  dofs.distribute_dofs(FE_DGQ<2>(0));
  const Transfer<2> transfer(water, dofs);
  water.record_face_volumes();

  EXPECT_TRUE(water.resume_output());
  water.advance_to(2);
  water.end_output();
  const double volume = 2.0002 * (48 - 16);
  const std::vector<double> depths = state.values(Quantity::depth);
  EXPECT_NEAR(
      Utilities::MPI::sum(std::accumulate(depths.begin(), depths.end(), 0.0), MPI_COMM_WORLD),
      volume, 1e-9);
  EXPECT_EQ(water.face_volumes().size(), depths.size());
  TrilinosWrappers::MPI::Vector field(dofs.locally_owned_dofs(), MPI_COMM_WORLD);
  transfer.interpolate(Quantity::depth, field);
  EXPECT_NEAR(field.linfty_norm(), 2.0002, 1e-9);
}

TEST(EarlierCheckpoint, ResumesOnAMeshInMercatorsUnits) {
  Water water(Rectangle({1e6, 8.4e6}, {1e6 + 400, 8.4e6 + 200}, {4, 2}),
              stored_case("mercator", "", "bed.asc, crs=EPSG:3857"));
  EXPECT_TRUE(water.resume_output());
  EXPECT_NEAR(water.volume(), 2.0001 * 400 * 200, 1e-6);
}

TEST(EarlierCheckpoint, ResumesWhatANewRunWouldRefuse) {
  const Rectangle mesh({0, 0}, {8, 4}, {8, 4});
  const Parameters p = stored_case("wrong-unit", "", "bed.csv");
  EXPECT_REFUSED(Water(mesh, p).begin_output(), "cannot be turned into m");
  Water water(mesh, p);
  EXPECT_TRUE(water.resume_output());
  EXPECT_NEAR(water.volume(), 2.0001 * 32, 1e-9);
}

TEST(EarlierCheckpoint, RefusesAChangedBed) {
  Water water(Rectangle({0, 0}, {8, 6}, {8, 6}), stored_case("mask", "cut: ", "mask.asc; -3"));
  EXPECT_REFUSED(water.resume_output(), "Physics/Bed");
}

} // namespace
} // namespace tarn::test
