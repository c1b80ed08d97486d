// The one-stage step of `muscl`.

#include "support.h"
#include "time/runge_kutta.h"

#include <fmt/core.h>

#include <random>

namespace tarn::test {
namespace {

Parameters periodic_basin(double size, int cells) {
  Parameters p = basin({size, size}, {cells, cells});
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  p.scheme.method = Method::muscl;
  return p;
}

/// A raster of independent random heights.
std::string crags(int cells, double relief, unsigned seed, double share_without_data = 0) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> draw;
  std::string text = fmt::format("ncols {0}\nnrows {0}\nxllcorner 0\nyllcorner 0\ncellsize 10\n"
                                 "NODATA_value -9999\n",
                                 cells);
  for (int n = 0; n < cells * cells; ++n)
    text +=
        draw(random) < share_without_data ? "-9999\n" : fmt::format("{}\n", relief * draw(random));
  return text;
}

TEST(Hancock, ConvergesAtSecondOrderOnAnObliqueWaveInAStream) {
  const auto error = [](int cells) {
    Parameters p = periodic_basin(2 * M_PI, cells);
    p.physics.gravity = 1;
    p.initial_state.velocity = {0.3, -0.2};
    p.exact_solution.surface = p.initial_state.surface =
        "1 + 1e-7*sin(x - 0.3*t + 2*(y + 0.2*t))*cos(sqrt(5)*t)";
    return Model(p).run_to(1).surface_error().l1;
  };
  EXPECT_GT(std::log2(error(50) / error(100)), 1.8);
}

TEST(Hancock, TakesRotationAndFrictionToSecondOrder) {
  // A uniform stream turns at the rate f, and slows as u / (1 + g n^2 u t) in 1 m of water.
  const auto error = [](double cfl) {
    Parameters p = periodic_basin(40, 4);
    p.physics.coriolis = 0.05;
    p.physics.manning = 0.03;
    p.initial_state.depth = 1;
    p.initial_state.velocity = {1, 0};
    p.time.cfl = cfl;
    Model model(p);
    const double speed = 1 / (1 + 9.81 * 0.03 * 0.03 * 100);
    model.run_to(100);
    return std::hypot(model.values(Quantity::discharge_x)[0] - speed * std::cos(5.0),
                      model.values(Quantity::discharge_y)[0] + speed * std::sin(5.0));
  };
  EXPECT_NEAR(std::log2(error(0.4) / error(0.2)), 2, 0.15);
}

TEST(Hancock, KeepsNoiseFromGrowingUpToItsLimit) {
  const Scratch scratch;
  const auto growth = [&](double cfl, double u, double v) {
    Parameters p = periodic_basin(240, 24);
    p.initial_state.surface =
        scratch.field("noise.asc", crags(24, 1, 1)) + ", scale=1e-9, offset=1";
    p.initial_state.velocity = {u, v};
    p.exact_solution.surface = "1";
    p.time.cfl = cfl;
    return Model(p).run_steps(500).surface_error().linf / 1e-9;
  };
  const double limit = butcher_table(Integrator::hancock).stable_cfl;
  for (const auto &[u, v] : {std::pair(0, 0), {6, 0}, {2, 2}, {-20, 20}})
    EXPECT_LT(growth(limit, u, v), 1) << u << ' ' << v;
  EXPECT_GT(growth(limit + 0.15, 0, 0), 10);
}

TEST(Hancock, FallsOverCliffsWithoutRepeatingAStepOrLosingWater) {
  const Scratch scratch;
  for (unsigned seed = 0; seed < 8; ++seed) {
    Parameters p;
    p.scheme.method = Method::muscl;
    p.physics.bed = scratch.field("crags.asc", crags(30, seed < 4 ? 5 : 50, seed, 0.05));
    p.physics.manning = seed % 2 == 0 ? 0.0 : 0.03;
    p.initial_state.depth = "if(x + y < 200, 10, 0)";
    Model model(p);
    const double volume = model.volume();
    // The first step knows nothing of the fall to come.
    const auto repeated = model.run_steps(1).solver->status().repeated_steps;
    const Solver::Status status = model.run_steps(500).solver->status();
    EXPECT_EQ(status.repeated_steps, repeated) << seed;
    EXPECT_GE(status.min_depth, 0) << seed;
    EXPECT_NEAR(model.volume() / volume, 1, 1e-13) << seed;
    // No water is faster than its fall and its dam break make it.
    const double fastest = std::sqrt(2 * 9.81 * (seed < 4 ? 15 : 60)) + 2 * std::sqrt(9.81 * 10);
    EXPECT_GT(status.time / 501, 0.9 * 10 / (2 * fastest)) << seed;
  }
}

TEST(Hancock, TakesEvenRainAsItTakesAnyOther) {
  const Scratch scratch;
  Parameters p;
  p.scheme.method = Method::muscl;
  p.physics.bed = scratch.field("crags.asc", crags(20, 0.3, 1, 0.1));
  p.physics.manning = 0.03;
  p.initial_state.depth = 0;
  std::vector<std::vector<double>> depths;
  for (const char *rain : {"2e-5*t/600", "2e-5*t/600 + 0*x"}) {
    p.physics.rain = rain;
    Model model(p);
    depths.push_back(model.run_to(600).values(Quantity::depth));
    const double open = count_cells(model.solver->view(), 0).open;
    EXPECT_NEAR(model.volume() / (100 * open), 6e-3, 1e-15);
    EXPECT_NEAR(model.solver->volume_added() / (100 * open), 6e-3, 1e-15);
  }
  // Only the second has the rain of half a step in its slopes.
  double gap = 0;
  for (std::size_t n = 0; n < depths[0].size(); ++n)
    gap += std::isnan(depths[0][n]) ? 0 : std::abs(depths[0][n] - depths[1][n]) / 400;
  EXPECT_LT(gap, 0.02 * 6e-3);
}

TEST(Hancock, IsForMusclAlone) {
  Parameters p = channel(10, 4);
  p.time.integrator = Integrator::hancock;
  EXPECT_REFUSED(Model{p}, "set Scheme/Method to muscl");
}

} // namespace
} // namespace tarn::test
