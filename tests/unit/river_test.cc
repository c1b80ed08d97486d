#include "support.h"

namespace tarn::test {
namespace {

constexpr double gravity = 9.81;

/// A channel 200 m long that falls by `slope`, and starts dry.
Parameters river(double slope) {
  Parameters p = channel(200, 40);
  p.physics.bed = "-" + std::to_string(slope) + "*x";
  p.physics.manning = 0.03;
  return p;
}

double normal_depth(double discharge, double slope) {
  return std::pow(0.03 * discharge / std::sqrt(slope), 0.6);
}

// Above a Froude number of 1.5 a uniform stream would break into roll waves.
TEST(River, ReachesItsNormalDepthFromADryBedSubcriticalOrNot) {
  for (const double slope : {0.002, 0.02}) {
    Parameters p = river(slope);
    p.boundaries.west = "discharge: 1.5";
    p.boundaries.east = "normal depth: " + std::to_string(slope);
    const auto depths = Model(p).run_to(3000).values(Quantity::depth);
    for (const int i : {25, 39})
      EXPECT_NEAR(depths[i], normal_depth(1.5, slope), 1e-4) << slope;
  }
}

TEST(River, ASupercriticalInflowKeepsItsDepth) {
  Parameters p = channel(20, 40);
  p.boundaries.west = "discharge: 2, depth=0.25";
  p.boundaries.east = "open";
  Model model(p);
  model.run_to(100);
  for (const double depth : model.values(Quantity::depth))
    EXPECT_NEAR(depth, 0.25, 1e-9);
}

TEST(River, ARatingCurveSetsTheLevel) {
  const Scratch scratch;
  for (const std::string &curve :
       {scratch.field("curve.csv", "stage,flow\n0,0\n1,1\n3,5\n"), std::string("2*stage - 1")}) {
    Parameters p = channel(20, 20);
    p.initial_state.surface = 1;
    p.boundaries.west = "discharge: 2";
    p.boundaries.east = "rating curve: " + curve;
    EXPECT_NEAR(Model(p).run_to(600).values(Quantity::surface).back(), 1.5, 1e-6) << curve;
  }
}

TEST(River, TheVolumeLetInIsTheOneAskedFor) {
  const Scratch scratch;
  const std::string hydrograph = scratch.field("flood.csv", "time,flow\n0,0\n3.3,9\n4.1,2\n10,2\n");
  for (const auto &[condition, volume] : std::map<std::string, double>{
           {"flow: " + hydrograph, 0.5 * 3.3 * 9 + 0.5 * 0.8 * 11 + 5.9 * 2},
           {"flow: if(t < 2.5, 4, 0), from=3, to=7", 10},
           {"discharge: 0.1*t, from=1.2, to=4.9", 0.05 * 100 * 3.7},
           {"discharge: 0.1, to=2; flow: 1, from=6", 2 + 10}}) {
    Parameters p = basin({20, 10}, {20, 10});
    p.physics.bed = "0.1*(y - 5)^2";
    p.boundaries.west = condition;
    Model model(p);
    EXPECT_NEAR(model.run_to(10).volume(), volume, 1e-11 * volume) << condition;
    EXPECT_NEAR(model.solver->volume_added(), volume, 1e-11 * volume) << condition;
  }
}

TEST(River, ATotalFlowEntersOnlyWhereItIsWet) {
  Parameters p = basin({20, 10}, {20, 10});
  p.physics.bed = "if(abs(y - 5) < 2, 0, 3)";
  p.initial_state.surface = 1;
  p.boundaries.west = "flow: 2";
  p.boundaries.east = "open";
  Model model(p);
  const auto discharge = model.run_to(100).values(Quantity::discharge_x);
  for (int j = 0; j < 10; ++j)
    EXPECT_NEAR(discharge[20 * j], j >= 3 && j < 7 ? 0.5 : 0, 1e-5); // a seiche is left;
}

TEST(River, ASteadyStateDoesNotDependOnTheStep) {
  // The second is a film of a millimetre, on which friction acts far faster than a step.
  for (const char *inflow : {"discharge: 1", "discharge: 3e-5"}) {
    const auto depths = [&](double cfl) {
      Parameters p = river(0.01);
      p.physics.manning = "0.04 + 0.01*sin(x/30)";
      p.boundaries.west = inflow;
      p.boundaries.east = "normal depth: 0.01";
      p.time.cfl = cfl;
      return Model(p).run_steps(static_cast<int>(3000 / cfl)).values(Quantity::depth);
    };
    const auto quick = depths(0.6), slow = depths(0.15);
    for (std::size_t i = 0; i < slow.size(); ++i)
      EXPECT_NEAR(quick[i], slow[i], 2e-5 * slow[i]) << inflow << ", " << i;
  }
}

TEST(River, ACliffOrAFilmDoesNotCollapseTheStep) {
  for (const char *bed : {"if(x < 50, 100, 0)", "max(100 - 2*x, 0)"})
    for (const double depth : {1e-3, 1.0})
      for (const double roughness : {0.0, 0.03}) {
        Parameters p = channel(100, 100);
        p.physics.bed = bed;
        p.physics.manning = roughness;
        p.initial_state.depth = "if(x < 50, " + std::to_string(depth) + ", 0)";
        Model model(p);
        // The cell on the brink gains speed until it is dry: u^2 = 2 g fall log(depth / dry depth).
        const double fastest = std::sqrt(2 * gravity * 101 * std::log(depth / 1e-6));
        while (model.solver->status().time < 60)
          ASSERT_GT(model.run_steps(1).solver->stable_step(), 0.6 / fastest)
              << bed << ", " << depth << ", " << roughness;
      }
}

TEST(River, BadConditionsAreRefused) {
  const auto build = [](const char *condition) {
    Parameters p = basin({20, 10}, {20, 10});
    p.boundaries.west = condition;
    const Model model(p);
  };
  EXPECT_REFUSED(build("normal depth: 0.01"), "needs friction");
  EXPECT_REFUSED(build("flow: y"), "is a total");
  EXPECT_REFUSED(build("flow: 1, from=7, to=3"), "the lower end first");
  EXPECT_REFUSED(build("open, to=3; wall"), "would hide all before it");
  EXPECT_REFUSED(build("absorbing: 30"), "narrower than the domain");
}

} // namespace
} // namespace tarn::test
