// Sides that water crosses by its own rules: open ones, held surfaces and the outline.

#include "random_case.h"

namespace tarn::test {
namespace {

/// Uniform flow of 2 m^2/s, with n = 0.03 on a slope of 0.001, is this deep.
const double uniform_depth = std::pow(0.03 * 2 / std::sqrt(0.001), 0.6);

TEST(Open, ASeaWithAWaveAtItsSidesFindsItsLevel) {
  for (const char *wave : {"sin(2*pi*x/1000)", "cos(pi*x/2000 + 0.5) + sin(0.5) - cos(0.5)"}) {
    Parameters p = channel(2000, 100);
    p.physics.bed = "-20 + 0.005*x";
    p.initial_state.surface = std::string("0.01*(") + wave + ")";
    const auto start = Model(p).values(Quantity::surface);
    p.boundaries.west = p.boundaries.east = "open";
    Model sea(p);
    EXPECT_LT(furthest_from(0.5 * (start.front() + start.back()),
                            sea.run_to(3000).values(Quantity::surface)),
              1e-6);
    EXPECT_LT(sea.largest(Quantity::discharge_x), 1e-5);
  }
}

TEST(Open, LetsOutAWaveFromAnyDirection) {
  for (const double angle : {0.0, 0.8, M_PI / 2}) {
    const std::string pulse = "1e-4*exp(-(x*" + std::to_string(std::sin(angle)) + " + y*" +
                              std::to_string(std::cos(angle)) + " - 8 - t)^2/4)";
    Parameters p = basin({20, 20}, {50, 50});
    p.physics.gravity = 1;
    p.physics.bed = -1;
    p.exact_solution = {pulse,
                        {std::to_string(std::sin(angle)) + "*" + pulse,
                         std::to_string(std::cos(angle)) + "*" + pulse}};
    p.initial_state.surface = pulse;
    p.initial_state.discharge = p.exact_solution.discharge;
    p.boundaries = {"exact", "open", "exact", "open"};
    // The start has the wave at the sides too, so only a part of the outside is known.
    EXPECT_LT(Model(p).run_to(15).surface_error().l2, 0.02e-4) << angle;
  }
}

TEST(Open, SidesThatCutAPlaneWaveOrADamLeaveItPlane) {
  const std::pair<std::string, std::string> starts[] = {
      {"1 + 0.01*(abs(x - 10) < 3)", "0"},
      {"1 + (x < 15)", "0"},
      {"x < 15", "0"},
      {"1 + 0.01*exp(-(x - 9)^2/4)", "0.0313*exp(-(x - 9)^2/4)"}};
  for (const auto &[surface, discharge] : starts)
    for (const Method method : {Method::hweno, Method::muscl}) {
      Parameters p = basin({40, 10}, {40, 10});
      p.scheme.method = method;
      p.initial_state.surface = surface;
      p.initial_state.discharge = {discharge, 0};
      p.boundaries = {"open", "open", "open", "open"};
      EXPECT_LT(Model(p).run_to(3).largest(Quantity::discharge_y), 1e-12) << surface;
    }
}

TEST(Open, AWaveThatLiesAcrossASideOverASlopeIsNoLastingSource) {
  for (const char *discharge : {"0", "0.01*sqrt(9.81*(1 - 0.01*y))*exp(-(x - 15)^2/25)"}) {
    Parameters p = basin({60, 20}, {60, 20});
    p.physics.bed = "-1 + 0.01*y";
    p.initial_state.surface = "0.01*exp(-(x - 15)^2/25)";
    p.initial_state.discharge = {discharge, 0};
    p.boundaries = {"open", "open", "open", "open"};
    EXPECT_LT(Model(p).run_to(150).largest(Quantity::surface), 1e-4) << discharge;
  }
}

TEST(Open, DoesNotChatterUnderAWaveThatRunsAlongIt) {
  Parameters p = basin({2, 1}, {100, 50});
  p.physics.bed = "0.1*(y - 0.5)^2";
  p.initial_state.surface = "1 + 0.01*exp(-100*(x - 0.5)^2)";
  p.initial_state.discharge = {"0.0313*exp(-100*(x - 0.5)^2)", 0};
  p.boundaries = {"open", "open", "open", "open"};
  const auto surface = Model(p).run_to(0.4).values(Quantity::surface);
  for (int i = 0; i < 100; ++i)
    EXPECT_NEAR(surface[i], surface[4900 + i], 1e-6);
}

TEST(Open, ARiverLeavesWithoutBackingUp) {
  for (const Method method : {Method::hweno, Method::muscl})
    for (const double slope : {0.0005, 0.002, 0.02})
      for (const double pool : {-1.0, 0.5}) {
        Parameters p = channel(2000, 100);
        p.scheme.method = method;
        p.physics.bed = std::to_string(slope) + "*(2000 - x)";
        p.physics.manning = 0.03;
        p.initial_state.surface = pool;
        p.boundaries = {"discharge: 1", "open", "wall", "wall"};
        const double normal = std::pow(0.03 / std::sqrt(slope), 0.6);
        const auto depths = Model(p).run_to(20000).values(Quantity::depth);
        EXPECT_NEAR(depths[10], normal, 0.05 * normal) << slope << ", " << pool;
        EXPECT_LT(*std::max_element(depths.begin() + 5, depths.end()), 1.1 * std::max(normal, pool))
            << slope << ", " << pool;
      }
}

TEST(Open, LevelGroundEndsAsAWeirDoes) {
  Parameters p = channel(100, 100);
  p.physics.manning = 0.03;
  p.boundaries = {"discharge: 1", "open", "wall", "wall"};
  // The backwater curve from critical depth: x n^2 q^2 = 3/13 h^(13/3) - 3/4 h^(4/3) q^2/g + const.
  const auto distance = [](double h) {
    return (3.0 / 13 * std::pow(h, 13.0 / 3) - 0.75 * std::pow(h, 4.0 / 3) / 9.81) / 0.0009;
  };
  const double depth = Model(p).run_to(3000).values(Quantity::depth)[20];
  EXPECT_NEAR(distance(depth) - distance(std::cbrt(1 / 9.81)), 79.5, 4);
}

TEST(Open, RainOnAPlaneDoesNotLeakAtItsFlanks) {
  Parameters p = basin({100, 30}, {20, 6});
  p.physics.bed = "-0.01*x";
  p.physics.manning = 0.1;
  p.physics.rain = 1e-5;
  p.boundaries = {"open", "open", "open", "open"};
  const auto discharge = Model(p).run_to(6000).values(Quantity::discharge_x);
  for (const int j : {0, 3})
    EXPECT_NEAR(discharge[20 * j + 15], 1e-5 * 77.5, 2e-5);
}

TEST(Sides, AStreamCrossesThemAtAnyAngleUnderEveryMethod) {
  for (const Method method :
       {Method::hweno, Method::muscl, Method::hweno_classic, Method::weno_classic})
    for (const char *angle : {"0", "0.6"})
      for (const char *outlet : {"surface: $", "open", "incident wave: $", "normal depth: 0.001"}) {
        Parameters p = basin({100, 60}, {15, 9});
        p.constants = std::string("a=") + angle;
        p.scheme.method = method;
        p.physics.bed = "-0.001*(x*cos(a) + y*sin(a))";
        p.physics.manning = 0.03;
        const std::string surface = std::to_string(uniform_depth) + *p.physics.bed.text();
        p.initial_state.surface = surface + " + 1e-3*exp(-((x - 40)^2 + (y - 25)^2)/50)";
        p.initial_state.discharge = {"2*cos(a)", "2*sin(a)"};
        std::string condition = outlet;
        if (condition.back() == '$')
          condition.replace(condition.size() - 1, 1, surface);
        p.boundaries = {"surface: " + surface, condition, "surface: " + surface, condition};
        Model stream(p);
        stream.run_to(600);
        EXPECT_LT(furthest_from(uniform_depth, stream.values(Quantity::depth)), 0.01)
            << static_cast<int>(method) << ", " << angle << ", " << outlet;
        EXPECT_LT(
            furthest_from(2 * std::sin(std::stod(angle)), stream.values(Quantity::discharge_y)),
            0.05)
            << static_cast<int>(method) << ", " << angle << ", " << outlet;
      }
}

TEST(Sides, ATideFillsACreek) {
  for (const Method method : {Method::hweno, Method::muscl}) {
    Parameters p = basin({40, 8}, {40, 8});
    p.scheme.method = method;
    p.physics.bed = "-1 + 0.1*exp(-((x - 10)^2 + (y - 3)^2)/16)";
    p.initial_state.surface = 0;
    p.boundaries.west = "surface: 0.5*(1 - cos(pi*t/300))";
    Model creek(p);
    EXPECT_LT(furthest_from(1, creek.run_to(300).values(Quantity::surface)), 0.02);
    EXPECT_LT(creek.largest(Quantity::discharge_y), 0.02);
  }
}

/// A lake 1 m deep in a disc of data, with a hole.
Parameters clipped_lake(Sheet &sheet) {
  Parameters p;
  p.physics.bed = sheet.raster([](double x, double y) {
    return std::hypot(x - 15, y - 15) > 12 || std::hypot(x - 13, y - 15) < 3 ? NAN : -1;
  });
  p.physics.manning = 0.03;
  p.initial_state.surface = 0;
  return p;
}

TEST(Outline, HoldsASurfaceAndCountsWhatEnters) {
  Sheet sheet({30, 30}, 1);
  Parameters p = clipped_lake(sheet);
  p.boundaries.outline = "surface: 0.25*(1 - cos(pi*min(t, 100)/100))";
  p.tracer = {0, 1, 0};
  Model lake(p);
  const double volume = lake.volume();
  EXPECT_LT(furthest_from(0.5, sheet.read(lake.run_to(150), Quantity::surface)), 1e-3);
  EXPECT_NEAR(lake.volume(), volume + lake.solver->volume_added(), 1e-11 * volume);
  EXPECT_NEAR(total_tracer(lake.solver->view()), 0.5 * volume, 0.02 * volume);
  EXPECT_NEAR(total_tracer(lake.solver->view()), tracer_added(lake.solver->view()), 1e-11 * volume);
}

TEST(Outline, LeavesHolesAndCutsAsWalls) {
  Sheet sheet({30, 30}, 1);
  Parameters p = clipped_lake(sheet);
  p.physics.bed = "cut: hypot(x - 15, y - 15) > 11; " + *p.physics.bed.text();
  p.boundaries.outline = "surface: -5";
  Model lake(p);
  EXPECT_EQ(lake.run_to(10).solver->volume_added(), 0);
}

TEST(Outline, SaysWhatCannotAct) {
  Sheet sheet({30, 30}, 1);
  const auto warning = [&](const char *west, const char *outline) {
    Parameters p = clipped_lake(sheet);
    p.boundaries.west = west;
    p.boundaries.outline = outline;
    const auto warnings = Model(p).solver->warnings();
    return warnings.empty() ? "" : warnings[0];
  };
  EXPECT_EQ(warning("open", "wall").find("Boundaries/West: 30 of the 30 faces"), 0);
  EXPECT_EQ(warning("open", "open"), "");
  EXPECT_NE(warning("flow: 1", "open").find("No water passes"), std::string::npos);
  EXPECT_REFUSED(warning("wall", "flow: 1"), "needs a straight side");

  Parameters whole = basin({3, 3}, {3, 3});
  whole.boundaries.outline = "open";
  EXPECT_EQ(Model(whole).solver->warnings().at(0).find("Boundaries/Outline does nothing"), 0);
}

} // namespace
} // namespace tarn::test
