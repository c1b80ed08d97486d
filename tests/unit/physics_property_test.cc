// What the water must do for any method, precision, direction, boundary, roughness and forcing.

#include "parameters/keys.h"
#include "random_case.h"

namespace tarn::test {
namespace {

class RandomPhysics : public Seeded {
protected:
  Parameters any_scheme() {
    Parameters p;
    p.scheme.method = one_of({Method::hweno, Method::muscl});
    p.scheme.precision = one_of({Precision::double_precision, Precision::single});
    return p;
  }

  int any_way() { return static_cast<int>(chance() % 8); }

  static double energy(const Model &model, double datum) {
    const auto depth = model.values(Quantity::depth), bed = model.values(Quantity::bed),
               qx = model.values(Quantity::discharge_x), qy = model.values(Quantity::discharge_y);
    double sum = 0;
    for (std::size_t n = 0; n < depth.size(); ++n)
      if (depth[n] > 0)
        sum += 0.5 * (qx[n] * qx[n] + qy[n] * qy[n]) / depth[n] +
               9.81 * depth[n] * (bed[n] - datum + 0.5 * depth[n]);
    return sum;
  }

  static std::string describe(const Parameters &p) {
    const Parameters::Boundaries &b = p.boundaries;
    return traits_of(p.scheme.method).name + std::string(", ") + name_of(p.scheme.precision) +
           ", n = " + p.physics.manning.text()->substr(0, 5) + "; " + b.west.text + "; " +
           b.east.text + "; " + b.south.text + "; " + b.north.text + "; " + b.outline.text;
  }

  const double seed = GetParam();
};

INSTANTIATE_TEST_SUITE_P(Seeds, RandomPhysics, testing::Range(0, 24));

TEST_P(RandomPhysics, WhatIsUndrivenComesToRestAtItsLevel) {
  Sheet sheet({20, 14}, 10, any_way());
  Parameters p = any_scheme();
  const double level = one_of({0.0, 700.0}), noise = one_of({0.0, 0.1, 1.5}),
               slope = uniform(-0.01, 0.01), height = uniform(-0.2, 0.2);
  p.physics.bed = sheet.raster(
      [&](double x, double y) { return level - 4 + slope * x + noise * speckle(x, y, seed); });
  p.physics.manning = one_of({0.0, 0.03});
  p.initial_state.surface = sheet.raster([&](double x, double y) {
    return level + height * std::exp(-(std::pow(x - 100, 2) + std::pow(y - 70, 2)) / 700);
  });
  const std::string at_level = ": " + std::to_string(level);
  sheet.side(p, 0) = one_of<std::string>({"open", "absorbing: 40", "incident wave" + at_level});
  for (const int side : {1, 2, 3})
    sheet.side(p, side) = one_of<std::string>({"wall", "open", "surface" + at_level});
  Model sea(p);
  sea.run_to(1500);
  EXPECT_LT(furthest_from(level, sheet.read(sea, Quantity::surface)), 0.01 * std::abs(height))
      << describe(p);
  // Without friction, the eddies that the wave left may stay.
  const double wave_discharge = std::abs(height) * std::sqrt(9.81 * 4);
  EXPECT_LT(sea.largest(Quantity::discharge_x) + sea.largest(Quantity::discharge_y),
            0.05 * wave_discharge)
      << describe(p);
}

TEST_P(RandomPhysics, ABayUnderWindKeepsTheLevelOfTheSeaAtItsMouth) {
  Sheet sheet({20, 3}, 100, any_way());
  Parameters p = any_scheme();
  const double stress = one_of({-1, 1}) * uniform(0.5, 3), depth = uniform(2, 6);
  const bool is_strait = one_of({false, true});
  p.physics.bed = sheet.raster([&](double, double) { return -depth; });
  p.physics.manning = 0.03;
  p.physics.wind_stress =
      sheet.vector([&](double, double) { return stress; }, [](double, double) { return 0; });
  p.initial_state.surface = 0;
  sheet.side(p, 0) = "open";
  sheet.side(p, 1) = is_strait ? "open" : "wall";
  Model sea(p);
  sea.run_to(40000);

  // In a bay the slope of the surface holds the wind, and in a strait friction does.
  const auto set_up = [&](double x) {
    return std::sqrt(depth * depth + 2 * stress * x / 9810) - depth;
  };
  const auto surface = sheet.read(sea, Quantity::surface);
  for (int i = 0; i < 20; ++i)
    ASSERT_NEAR(surface[i], is_strait ? 0 : set_up(100 * (i + 0.5)), 0.03 * std::abs(set_up(2000)));
  const double current = depth * std::sqrt(std::abs(stress) / 9810 * std::cbrt(depth)) / 0.03;
  EXPECT_NEAR(sea.largest(Quantity::discharge_x) + sea.largest(Quantity::discharge_y),
              is_strait ? current : 0, 0.02 * current);
}

TEST_P(RandomPhysics, AChannelReachesManningsDepth) {
  const double angle = one_of({0.0, uniform(0, 0.3), uniform(0.3, 0.7)}), c = std::cos(angle),
               s = std::sin(angle);
  const double half_width = 5 * one_of({2, 3, 4}), slope = uniform(0.001, 0.004),
               roughness = uniform(0.025, 0.05), depth = uniform(0.7, 2);
  const double bank = one_of<double>({5, NAN, 0.6 * depth}), plain = bank < depth ? 15 : 0,
               offset = 5 * std::ceil((half_width + plain) / c / 5 + 1);
  Sheet sheet({50, static_cast<int>((2 * offset + 250 * s / c) / 5) + 1}, 5, any_way());
  const auto fall = [&](double x, double y) { return slope * (x * c + (y - offset) * s); };
  const auto across = [&](double x, double y) { return std::abs((y - offset) * c - x * s); };
  const auto conveyed = [&](double h, double n) {
    return std::pow(h, 5.0 / 3) * std::sqrt(slope) / n;
  };

  Parameters p = any_scheme();
  p.physics.bed = sheet.raster([&](double x, double y) {
    const double distance = across(x, y);
    return -fall(x, y) + (distance < half_width                        ? 0
                          : plain > 0 && distance > half_width + plain ? 5
                                                                       : bank);
  });
  p.physics.manning =
      sheet.raster([&](double x, double y) { return across(x, y) < half_width ? roughness : 0.1; });
  const double flow = 2 * half_width * conveyed(depth, roughness) +
                      (plain > 0 ? 2 * plain * conveyed(depth - bank, 0.1) : 0);
  sheet.side(p, 0) = "flow: " + std::to_string(flow);
  sheet.side(p, 1) = one_of<std::string>(
      {"open", "normal depth: " + std::to_string(slope),
       "surface: " + sheet.raster([&](double x, double y) { return depth - fall(x + 2.5, y); })});
  Model river(p);
  const auto depths = sheet.read(river.run_to(1500), Quantity::depth, [&](double x, double y) {
    return std::abs(x - 140) < 40 && across(x, y) < 0.7 * half_width;
  });
  EXPECT_NEAR(mean(depths), depth, (angle == 0 ? 0.02 : 0.07) * depth)
      << angle << ", " << bank << ", " << half_width << ", " << sheet.side(p, 1).text;
}

TEST_P(RandomPhysics, EnergyDoesNotGrow) {
  Sheet sheet({24, 18}, 2, any_way());
  Parameters p = any_scheme();
  const double noise = one_of({0.0, 0.05, 1.0}), terrace = one_of({0.0, 0.4, 3.0}),
               angle = uniform(0, 1), solids = one_of({0.0, 0.05});
  p.physics.bed = sheet.raster([&](double x, double y) {
    return speckle(y, x, seed) < solids
               ? NAN
               : noise * speckle(x, y, seed) - terrace * std::floor((x + angle * y) / 15);
  });
  p.physics.manning = one_of({0.0, 0.03});
  const double tailwater = one_of({-20.0, 1.2});
  p.initial_state.surface = sheet.raster([&](double x, double) { return x < 12 ? 2 : tailwater; });
  Model flood(p);
  const double initial = energy(flood, -4 * terrace);
  double least = initial;
  for (int n = 0; n < 40; ++n) {
    const double now = energy(flood.run_steps(10), -4 * terrace);
    // The sum over cells is itself only of second order.
    ASSERT_LT(now, least + 1e-3 * initial) << n;
    least = std::min(least, now);
  }
  EXPECT_LT(least, initial);
}

TEST_P(RandomPhysics, ATurnedOrMirroredCaseGivesTheTurnedAnswer) {
  Parameters common = any_scheme();
  const double noise = one_of({0.0, 0.3}), bank = one_of<double>({2, 0.4, NAN}),
               skew = uniform(0.1, 0.9), stress = uniform(-5, 5);
  common.physics.manning = one_of({0.0, 0.03});
  common.physics.rain = one_of({0.0, 1e-3});
  common.boundaries.outline = one_of({"wall", "open", "surface: 0.5"});
  std::array<std::string, 4> sides;
  for (std::string &side : sides)
    side =
        one_of({"wall", "open", "surface: 0.7", "incident wave: 0.9", "flow: 3", "discharge: 0.2"});
  SCOPED_TRACE(describe(common) + sides[0] + sides[1] + sides[2] + sides[3]);
  const auto depths = [&](int way) {
    Sheet sheet({19, 16}, 2, way);
    Parameters p = common;
    p.physics.bed = sheet.raster([&](double x, double y) {
      return noise * speckle(x, y, seed) - 0.01 * x + (y > 14.3 + skew * x ? bank : 0);
    });
    p.initial_state.surface =
        sheet.raster([&](double x, double y) { return 0.8 + 0.2 * std::sin(0.2 * x + 0.3 * y); });
    p.physics.wind_stress = sheet.vector([&](double, double) { return stress; },
                                         [](double x, double) { return x / 9; });
    for (int side = 0; side < 4; ++side)
      sheet.side(p, side) = sides[side];
    Model model(p);
    return sheet.read(model.run_to(3), Quantity::depth);
  };
  const auto straight = depths(0), turned = depths(1 + static_cast<int>(chance() % 7));
  for (std::size_t n = 0; n < straight.size(); ++n)
    ASSERT_NEAR(straight[n], turned[n], common.scheme.precision == Precision::single ? 2e-3 : 1e-8)
        << n;
}

TEST_P(RandomPhysics, RainLeavesTerrainThatHasNoHollow) {
  Sheet sheet({20, 12}, 10, any_way());
  const double least_fall = 0.05, most_fall = one_of({0.1, 1.0, 20.0}), rain = 50 / 3.6e6,
               roughness = uniform(0.02, 0.1);
  const bool is_clipped = one_of({false, true});
  Parameters p = any_scheme();
  // Each cell lies below its western neighbour.
  p.physics.bed = sheet.raster([&](double x, double y) {
    double bed = 1500;
    for (int i = 0; i < static_cast<int>(x / 10); ++i)
      bed -= least_fall + (most_fall - least_fall) * std::pow(speckle(i, y, seed), 3);
    return is_clipped && x > 150 + 0.3 * y ? NAN : bed;
  });
  p.physics.manning = roughness;
  p.physics.rain = "if(t < 1800, " + std::to_string(1e6 * rain) + "e-6, 0)";
  (is_clipped ? p.boundaries.outline : sheet.side(p, 1)) =
      one_of({"open", "normal depth: 0.005", "surface: 0"});
  Model hill(p);
  const double fallen = 1800 * rain * 100 * count_cells(hill.solver->view(), 0).open;

  // By the kinematic wave on the least slope, the depth at x is at most (0.6 x / (a t))^1.5 a time
  // t after the rain, with a = sqrt(slope) / n. Its mean is 0.4 of that at the foot.
  const double time = 7200, conveyance = std::sqrt(least_fall / 10) / roughness;
  const double most_held = 0.4 * std::pow(0.6 * 200 / (conveyance * time), 1.5) * 200 * 120;
  EXPECT_LT(hill.run_to(1800 + time).volume(), 1.5 * most_held) << fallen;
  EXPECT_NEAR(hill.volume(), hill.solver->volume_added(), 1e-4 * fallen);
}

} // namespace
} // namespace tarn::test
