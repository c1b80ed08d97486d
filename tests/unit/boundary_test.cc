// Small waves, for which linear theory is exact to their relative height.

#include "support.h"

namespace tarn::test {
namespace {

constexpr double height = 1e-5;

std::string pulse(const std::string &time) {
  return "1e-5*exp(-((" + time + ") - 3)^2/0.5)";
}

/// A channel 4 long in which waves have the speed 1.
Parameters still_channel(int cells) {
  Parameters p = channel(4, cells);
  p.physics.gravity = 1;
  p.physics.bed = "4";
  p.initial_state.surface = "5";
  return p;
}

TEST(Boundary, SurfaceSendsItsWaveAtHighOrder) {
  const auto error = [](int cells) {
    Parameters p = still_channel(cells);
    p.boundaries.east = "surface: 5 + " + pulse("t");
    p.exact_solution.surface = "5 + " + pulse("t - (4 - x)");
    return Model(p).run_to(4.5).surface_error().linf / height;
  };
  // On finer grids, what is left is the steepening that the linear solution lacks.
  EXPECT_LT(error(100), 3e-4);
  EXPECT_GT(std::log2(error(20) / error(40)), 3);
}

TEST(Boundary, SurfaceReflectsWavesUpsideDown) {
  Parameters p = still_channel(200);
  p.boundaries.west = "incident wave: 5 + " + pulse("t");
  p.boundaries.east = "surface: 5";
  p.exact_solution.surface = "5 - " + pulse("t - 8 + x");
  EXPECT_LT(Model(p).run_to(9).surface_error().linf, 0.005 * height);
}

TEST(Boundary, IncidentWaveEntersAndItsEchoLeaves) {
  Parameters p = still_channel(200);
  p.boundaries.west = "incident wave: 5 + " + pulse("t");
  p.exact_solution.surface = "5 + " + pulse("t - x") + " + " + pulse("t - 8 + x");
  Model model(p);
  const double before = model.volume();
  EXPECT_LT(model.run_to(5).surface_error().linf, 0.003 * height);
  EXPECT_NEAR(model.solver->volume_added(), height * std::sqrt(0.5 * M_PI), 1e-3 * height);
  EXPECT_NEAR(model.volume() - before, model.solver->volume_added(), 1e-14);
  EXPECT_LT(model.run_to(14).surface_error().linf, 0.003 * height);
}

TEST(Boundary, OpenLetsAWaveLeave) {
  Parameters p = still_channel(200);
  p.initial_state.surface = "5 + 1e-5*exp(-8*(x-2)^2)";
  p.boundaries.west = p.boundaries.east = "open";
  p.exact_solution.surface = "5";
  EXPECT_LT(Model(p).run_to(5).surface_error().linf, 0.005 * height);
}

TEST(Boundary, ARisingSurfaceFloodsADryChannelAtCriticalFlow) {
  Parameters p = channel(20, 200);
  p.boundaries.west = "surface: if(t < 1, -1, 0.5)";
  Model model(p);
  model.run_to(3);
  EXPECT_NEAR(model.volume(), 2 * 0.5 * std::sqrt(9.81 * 0.5), 0.03);
}

TEST(Boundary, ALowSurfaceDrainsAChannelAsADamBreakWould) {
  Parameters p = channel(20, 400);
  p.initial_state.surface = "1";
  p.boundaries.east = "surface: -5";
  Model model(p);
  model.run_to(3);
  EXPECT_NEAR(model.solver->volume_added(), -3 * 8.0 / 27 * std::sqrt(9.81), 0.03);
}

TEST(Boundary, ExactContinuesASlopingBed) {
  // A sheet of water that slides down a plane without friction.
  Parameters p = channel(10, 20);
  p.physics.bed = "-0.01*x";
  p.initial_state.depth = "1";
  p.exact_solution = {"1 - 0.01*x", {"0.0981*t", ""}};
  p.boundaries.west = p.boundaries.east = "exact";
  EXPECT_LT(Model(p).run_to(5).surface_error().linf, 1e-12);
}

} // namespace
} // namespace tarn::test
