#include "support.h"

namespace tarn::test {
namespace {

TEST(Source, RainFallsOnADryDomainWhateverTheSteps) {
  Parameters p = basin({10, 10}, {5, 5});
  p.physics.bed = "0.1*x";
  p.physics.rain = "if(t > 13 && t < 47.5, 1e-3, 0)";
  Model model(p);
  EXPECT_NEAR(model.run_to(100).volume(), 3.45, 1e-9);
  EXPECT_NEAR(model.solver->volume_added(), model.volume(), 1e-13);
}

TEST(Source, ConstantInfiltrationEndsWhenTheWaterDoes) {
  Parameters p = channel(10, 5);
  p.initial_state.depth = 0.01;
  p.infiltration.rate = 1e-4;
  Model model(p);
  EXPECT_NEAR(model.run_to(40).volume(), 0.06, 1e-14);
  EXPECT_EQ(model.run_to(300).volume(), 0);
  EXPECT_NEAR(model.solver->volume_added(), -0.1, 1e-14);
}

TEST(Source, GreenAmptFollowsItsClosedForm) {
  Parameters p = channel(10, 5);
  p.initial_state.depth = 0.5;
  p.infiltration = {1e-5, 0.2, 0.3};
  const double taken = 0.5 - Model(p).run_to(1000).volume() / 10;
  // Under a falling pond, dF/dt = K (a + b / F).
  const double a = 1 - 0.3, b = (0.2 + 0.5) * 0.3;
  EXPECT_NEAR((taken - b / a * std::log1p(a * taken / b)) / (1e-5 * a), 1000, 0.1);
}

TEST(Source, AnInflowGivesItsFlowAndADrainTakesNoMoreThanThereIs) {
  const Scratch scratch;
  const std::string square = scratch.field(
      "square.geojson",
      R"({"type": "Polygon", "coordinates": [[[2, 2], [8.3, 2], [8.3, 8], [2, 8], [2, 2]]]})");
  for (const std::string &region : {std::string("circle=(5, 5, 3)"),
                                    std::string("circle=(5.1, 5.1, 0.01)"), "over=" + square}) {
    Parameters p = basin({10, 10}, {10, 10});
    p.physics.sources =
        "inflow: if(t < 4, 0.5, 0), " + region + "; drain: if(t < 5, 0, 100), circle=(5, 5, 9)";
    Model model(p);
    EXPECT_NEAR(model.run_to(4.5).volume(), 2, 1e-9) << region;
    EXPECT_NEAR(model.run_to(9).volume(), 0, 1e-12) << region;
    EXPECT_NEAR(model.solver->volume_added(), 0, 1e-12);
    EXPECT_EQ(model.solver->status().min_depth, 0);
  }
}

TEST(Source, GreenAmptPondsUnderSteadyRainOnAnyGrid) {
  const double rain = 50 / 3.6e6, k = 3e-6, head = 0.11 * 0.3, end = 10800;
  // Mein and Larson's time of ponding, and then the law itself in small steps.
  const double ponding = k * head / (rain - k) / rain;
  double taken = rain * ponding;
  for (int n = 0; n < 100000; ++n) {
    const double dt = (end - ponding) / 100000, pond = rain * (ponding + n * dt) - taken;
    taken += dt * k * (1 + (head + 0.3 * pond) / taken);
  }
  for (const double length : {100.0, 1000.0}) {
    Parameters p = channel(length, 10);
    p.physics.rain = rain;
    p.infiltration = {k, 0.11, 0.3};
    EXPECT_NEAR(Model(p).run_to(end).volume() / length, rain * end - taken, 0.01 * taken) << length;
  }
}

TEST(Source, ADrainTakesItsFlowFromTheWetPartOrSaysSo) {
  Parameters p = basin({100, 40}, {25, 10});
  p.physics.bed = "if(x < 48, -3, 1)";
  p.physics.sources = "drain: 2, circle=(48, 20, 8)";
  p.initial_state.surface = 0;
  Model quay(p);
  EXPECT_NEAR(quay.run_to(300).solver->volume_added(), -600, 1e-9);
  EXPECT_TRUE(quay.solver->warnings().empty());
  EXPECT_NE(quay.run_to(4000).solver->warnings().at(0).find("ran dry"), std::string::npos);
}

TEST(Source, ARunawayIsAnError) {
  Parameters gale = channel(1000, 10), deluge = gale;
  gale.initial_state.depth = 0.1;
  gale.physics.wind_stress[0] = 20;
  gale.boundaries.west = gale.boundaries.east = "periodic";
  deluge.physics.rain = "1e-3*exp(t/50)";
  for (const auto &[p, cause] : {std::pair(gale, "speed runs away"), {deluge, "volume runs away"}})
    try {
      Model(p).run_to(1000);
      ADD_FAILURE() << cause;
    } catch (const RunError &error) {
      EXPECT_NE(std::string(error.what()).find(cause), std::string::npos) << error.what();
    }
}

TEST(Source, WindSetsUpALakeAtSecondOrderBesideItsWalls) {
  const auto error = [](int cells, Method method) {
    // With h^2 = 4 + s x the lake is at rest, and the error is how far it moves from there.
    Parameters p = channel(2000, cells);
    p.scheme.method = method;
    p.physics.wind_stress[0] = 2;
    p.initial_state.surface = p.exact_solution.surface = "sqrt(4 + 4*x/9810)";
    return Model(p).run_to(500).surface_error().linf;
  };
  for (const Method method : {Method::hweno, Method::muscl})
    EXPECT_GT(std::log2(error(20, method) / error(40, method)), 1.8);
}

TEST(Tracer, IsFlushedWhereASourceAndASinkCancel) {
  Parameters tank = basin({10, 10}, {4, 4}), pond = tank;
  tank.physics.sources = "inflow: 0.1, circle=(5, 5, 20); drain: 0.1, circle=(5, 5, 20)";
  pond.physics.rain = pond.infiltration.rate = 1e-3;
  for (Parameters p : {tank, pond}) {
    p.initial_state.depth = 1;
    p.tracer = {1, 0, 0};
    EXPECT_NEAR(Model(p).run_to(1000).largest(Quantity::tracer), std::exp(-1.0), 1e-3);
  }
}

TEST(Source, CoriolisTurnsAStreamClockwiseInTheNorth) {
  Parameters p = basin({100, 100}, {4, 4});
  p.physics.coriolis = 0.01;
  p.initial_state.depth = 1;
  p.initial_state.discharge[0] = 0.2;
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  EXPECT_NEAR(Model(p).run_to(100).values(Quantity::discharge_y)[0], -0.2 * std::sin(1.0), 1e-8);
}

TEST(Source, ABedFollowsItsRastersInTime) {
  const Scratch scratch;
  const auto level = [&](const std::string &height) {
    return scratch.field(height + ".asc",
                         "ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 5\n" + height + " " +
                             height);
  };
  Parameters p;
  p.physics.bed = level("-2") + ", time=1; " + level("-1") + ", time=5";
  p.initial_state.surface = 0;
  Model model(p);
  EXPECT_NEAR(model.run_to(2).values(Quantity::surface)[0], 0.25, 1e-14);
  EXPECT_NEAR(model.run_to(9).values(Quantity::surface)[1], 1, 1e-14);
  EXPECT_EQ(model.volume(), 100);
}

Parameters stirred_valley() {
  Parameters p = basin({30, 20}, {30, 20});
  p.physics.bed = "0.02*(y - 10)^2 + 0.2*sin(x)*cos(y) - 0.01*x";
  p.physics.manning = 0.03;
  p.physics.rain = 1e-4;
  p.infiltration.rate = "if(x > 15, 3e-4, 0)";
  p.initial_state.surface = "if(x < 10, 1, -9)";
  p.boundaries.west = "flow: 2";
  p.boundaries.east = "open";
  return p;
}

TEST(Tracer, AUniformOneStaysUniform) {
  Parameters p = stirred_valley();
  p.tracer = {7, 7, 7};
  Model model(p);
  const auto tracer = model.run_to(30).values(Quantity::tracer),
             depth = model.values(Quantity::depth);
  for (std::size_t n = 0; n < tracer.size(); ++n)
    ASSERT_NEAR(tracer[n], depth[n] > 0 ? 7 : 0, 1e-12);
}

TEST(Tracer, IsBoundedAndConserved) {
  Parameters p = stirred_valley();
  p.tracer = {"if(y < 10, 1, 0)", "0.5 + 0.5*sin(t)", 0.2};
  Model model(p);
  const double before = total_tracer(model.solver->view());
  for (int step = 0; step < 300; ++step) {
    const Range range = range_of(model.run_steps(1).solver->view(), Quantity::tracer);
    ASSERT_GE(range.least, -1e-13);
    ASSERT_LE(range.greatest, 1 + 1e-13);
  }
  EXPECT_NEAR(total_tracer(model.solver->view()), before + tracer_added(model.solver->view()),
              1e-11 * before);
}

TEST(Tracer, MovesWithTheStreamAtSecondOrder) {
  const auto error = [](int cells) {
    Parameters p = channel(2 * M_PI, cells);
    p.initial_state.depth = 0.1;
    p.initial_state.velocity[0] = 1;
    p.boundaries.west = p.boundaries.east = "periodic";
    p.tracer.initial = "sin(x)";
    const auto tracer = Model(p).run_to(2).values(Quantity::tracer);
    double sum = 0;
    for (int i = 0; i < cells; ++i)
      sum += std::abs(tracer[i] - std::sin((i + 0.5) * 2 * M_PI / cells - 2));
    return sum / cells;
  };
  EXPECT_GT(std::log2(error(50) / error(100)), 1.8);
}

} // namespace
} // namespace tarn::test
