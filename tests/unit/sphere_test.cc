#include "support.h"

#include <boost/math/special_functions/legendre.hpp>

namespace tarn::test {
namespace {

constexpr double earth = 6371000;

Parameters ocean(const Bounds &degrees, const Index &cells) {
  Parameters p;
  p.domain = {{degrees.lower[0], degrees.lower[1]},
              {degrees.upper[0], degrees.upper[1]},
              {cells[0], cells[1]},
              Geometry::sphere};
  p.constants = "d = pi/180";
  return p;
}

double area_of(const Bounds &degrees) {
  return earth * earth * (degrees.upper[0] - degrees.lower[0]) * degree *
         (std::sin(degrees.upper[1] * degree) - std::sin(degrees.lower[1] * degree));
}

const std::vector<std::pair<Method, Integrator>> every_step = {
    {Method::hweno, Integrator::automatic},
    {Method::muscl, Integrator::hancock},
    {Method::muscl, Integrator::ssprk2}};

/// Calls `check` with the case for each kind of step.
template <typename Check>
void for_each_step(Parameters p, const Check &check) {
  for (const auto &[method, integrator] : every_step) {
    SCOPED_TRACE(static_cast<int>(integrator));
    p.scheme.method = method;
    p.time.integrator = integrator;
    check(p);
  }
}

/// A low hump exp(sharpness (cos(angle) - 1)) spreads over water of even depth. Each of its
/// Legendre modes rings on its own.
class SpreadingRing {
public:
  static constexpr double sharpness = 200, depth = 4000;

  SpreadingRing() {
    constexpr int samples = 2000;
    for (int s = 0; s < samples; ++s) {
      const double angle = (s + 0.5) * 0.5 / samples, x = std::cos(angle);
      for (int n = 0; n < modes; ++n)
        weights[n] += (n + 0.5) * std::exp(sharpness * (x - 1)) * boost::math::legendre_p(n, x) *
                      std::sin(angle) * 0.5 / samples;
    }
  }

  double operator()(double cosine, double time) const {
    double sum = 0;
    for (int n = 0; n < modes; ++n)
      sum += weights[n] * boost::math::legendre_p(n, cosine) *
             std::cos(std::sqrt(9.81 * depth * n * (n + 1)) * time / earth);
    return sum;
  }

private:
  static constexpr int modes = 70;
  std::array<double, modes> weights{};
};

TEST(Sphere, AWaveSpreadsAlikeInAllDirectionsAcrossTheDateLine) {
  const SpreadingRing ring;
  constexpr double height = 0.01, time = 6000;
  for (const double latitude : {45, -45}) {
    Parameters start = ocean({{135, latitude - 30}, {-135, latitude + 30}}, {64, 60});
    start.physics.bed = -SpreadingRing::depth;
    start.physics.coriolis = 0;
    start.constants += ", b = " + std::to_string(latitude) + "*d";
    start.initial_state.surface =
        "0.01*exp(200*(sin(b)*sin(y*d) + cos(b)*cos(y*d)*cos((x - 180)*d) - 1))";
    start.scheme.precision = latitude > 0 ? Precision::double_precision : Precision::single;
    for_each_step(start, [&](const Parameters &p) {
      Model model(p);
      const std::vector<double> surface = model.run_to(time).values(Quantity::surface);
      double error = 0, crest = 0;
      for (std::size_t n = 0; n < surface.size(); n += 7) {
        const Position at =
            model.problem.lattice.centre({static_cast<int>(n % 64), static_cast<int>(n / 64)});
        const double cosine = std::sin(latitude * degree) * std::sin(at[1] * degree) +
                              std::cos(latitude * degree) * std::cos(at[1] * degree) *
                                  std::cos((at[0] - 180) * degree);
        const double exact = height * ring(cosine, time);
        error = std::max(error, std::abs(surface[n] - exact));
        crest = std::max(crest, exact);
      }
      EXPECT_LT(error / crest, p.scheme.method == Method::hweno ? 0.002 : 0.08);
    });
  }
}

TEST(Sphere, TheEarthsRotationHoldsAZonalCurrentAtEachMethodsOrder) {
  for (const double south : {10, -70}) {
    Parameters start = ocean({{0, south}, {8, south + 60}}, {2, 15});
    start.constants += ", u = 30, dip = (6371000*7.292115e-5*u + u^2/2)/9.81";
    start.initial_state.surface = start.exact_solution.surface = "3000 - dip*sin(y*d)^2";
    start.initial_state.discharge[0] = start.exact_solution.discharge[0] =
        "(3000 - dip*sin(y*d)^2)*u*cos(y*d)";
    start.boundaries = {"periodic", "periodic", "exact", "exact"};
    for_each_step(start, [](Parameters p) {
      const double coarse = Model(p).run_to(40000).surface_error().l1;
      p.domain.cells = {4, 30};
      EXPECT_GT(std::log2(coarse / Model(p).run_to(40000).surface_error().l1),
                p.scheme.method == Method::hweno ? 4.7 : 1.7);
    });
  }
}

Parameters archipelago() {
  Parameters p = ocean({{-30, 40}, {10, 80}}, {37, 29});
  p.physics.bed = "-900 + 1200*sin(x/3)*cos(y/4)";
  p.physics.manning = 0.025;
  p.initial_state.surface = 0;
  return p;
}

TEST(Sphere, StillWaterStaysExactlyStill) {
  Parameters start = archipelago();
  start.boundaries = {"open", "absorbing: 300000", "surface: 0", "open"};
  // This keeps every point in the sweep.
  start.physics.air_pressure = "101300 + 0*x*t";
  for (const Precision precision : {Precision::single, Precision::double_precision}) {
    start.scheme.precision = precision;
    for_each_step(start, [](const Parameters &p) {
      Model model(p);
      const std::vector<double> depth = model.values(Quantity::depth);
      EXPECT_EQ(model.run_steps(30).values(Quantity::depth), depth);
      EXPECT_EQ(model.largest(Quantity::discharge_x) + model.largest(Quantity::discharge_y), 0);
    });
  }
}

TEST(Sphere, AFloodBetweenWallsKeepsItsVolumeAndItsTracer) {
  Parameters start = archipelago();
  start.initial_state.surface = "if(y > 70, 300, -1000)";
  start.tracer.initial = "if(x < -10, 1, 0.2)";
  for_each_step(start, [](const Parameters &p) {
    Model model(p);
    const double volume = model.volume(), tracer = total_tracer(model.solver->view());
    EXPECT_NEAR(model.run_steps(200).volume() / volume, 1, 1e-13);
    EXPECT_NEAR(total_tracer(model.solver->view()) / tracer, 1, 1e-12);
    EXPECT_GE(model.solver->status().min_depth, 0);
  });
}

TEST(Sphere, VolumesAreInTrueCubicMetres) {
  const Bounds box = {{5, 50}, {25, 70}};
  const double area = area_of(box), time = 5000, degree_length = earth * degree;
  Parameters start = ocean(box, {40, 40});
  start.initial_state.depth = 100;
  const auto expect_gain = [&](const auto &change, double rate, double tolerance) {
    Parameters changed = start;
    change(changed);
    for_each_step(changed, [&](const Parameters &p) {
      Model model(p);
      EXPECT_NEAR(model.volume() / area, 100, 1e-11);
      const double gain = model.run_to(time).volume() - 100 * area;
      EXPECT_NEAR(gain / (rate * time), 1, tolerance);
      EXPECT_NEAR(model.solver->volume_added() / gain, 1, 1e-8);
    });
  };
  expect_gain([](Parameters &p) { p.physics.rain = 1e-5; }, 1e-5 * area, 1e-9);
  expect_gain([](Parameters &p) { p.physics.rain = "if(y > 65, 1e-5, 0)"; },
              1e-5 * area_of({{5, 65}, {25, 70}}), 1e-9);
  expect_gain([](Parameters &p) { p.boundaries.north = "flow: 1e6"; }, 1e6, 1e-8);
  expect_gain([](Parameters &p) { p.boundaries.east = "flow: 1e6, from=55, to=60"; }, 1e6, 1e-8);
  expect_gain([](Parameters &p) { p.boundaries.south = "discharge: 1"; },
              20 * degree_length * std::cos(50 * degree), 1e-5);
  expect_gain([](Parameters &p) { p.boundaries.west = "discharge: 1"; }, 20 * degree_length, 1e-5);
  expect_gain([](Parameters &p) { p.physics.sources = "inflow: 1e6, circle=(375, 60, 3e5)"; }, 1e6,
              1e-8);
  expect_gain([](Parameters &p) { p.physics.sources = "drain: 1e6, circle=(15, 60, 3e5)"; }, -1e6,
              1e-8);
}

TEST(Sphere, ACircleHasItsRadiusInMetres) {
  Parameters p = ocean({{5, 50}, {25, 70}}, {40, 40});
  p.physics.sources = "inflow: 1e6, circle=(15, 60, 3e5)";
  EXPECT_NEAR(Model(p).run_to(1).largest(Quantity::depth) * M_PI * 9e10 / 1e6, 1, 0.01);
}

TEST(Sphere, TheSurfaceBalancesTheAirPressure) {
  Parameters start = ocean({{5, 50}, {45, 70}}, {40, 40});
  start.constants += ", low = 2000";
  start.physics.bed = -1000;
  start.physics.air_pressure = "101300 - low*exp(-((x - 25)/7)^2 - ((y - 60)/3.5)^2)";
  start.initial_state.surface = start.exact_solution.surface =
      "low/9810*exp(-((x - 25)/7)^2 - ((y - 60)/3.5)^2)";
  for_each_step(start, [](const Parameters &p) {
    EXPECT_LT(Model(p).run_to(5000).surface_error().linf / 0.204,
              p.scheme.method == Method::hweno ? 0.001 : 0.05);
  });
}

TEST(Sphere, ALayerAbsorbsAWave) {
  Parameters p = ocean({{0, 59.5}, {40, 60.5}}, {200, 3});
  p.physics.bed = -1000;
  p.physics.coriolis = 0;
  p.initial_state.surface = "0.1*exp(-x^2/4)";
  p.boundaries.east = "absorbing: 300000";
  // The crest crosses the 2,224 km in 22,500 s.
  EXPECT_LT(Model(p).run_to(30000).largest(Quantity::surface), 0.02 * 0.05);
}

TEST(OceanCells, NoiseStaysSmallOverSlopesAndPits) {
  for (const char *bed : {"-exp(2*sin(x/2e3 + sin(y/2300)) - 2)",
                          "-exp(1.5*sin(x/1500 + 1)*sin(y/2e3 + x/5e3) - 1.5)",
                          "-0.05 - mod(1e5*sin(17.1*floor(x/1e3) + 131.7*floor(y/1e3)), 1)",
                          "-exp(-5*mod(1e5*sin(3 + 17.1*floor(x/1e3) + 131.7*floor(y/1e3)), 1))"})
    for (const Method method : {Method::hweno, Method::muscl}) {
      Parameters p = basin({24e3, 24e3}, {24, 24});
      p.scheme.method = method;
      p.physics.bed = bed;
      p.initial_state.surface = "1e-9*mod(1e5*sin(29.3*floor(x/1e3) + 71.9*floor(y/1e3)), 1)";
      EXPECT_LT(Model(p).run_to(6e5).largest(Quantity::discharge_x), 1e-8) << bed;
    }
}

TEST(OceanCells, ASteepSlopePassesALongWaveAsLambsStepDoes) {
  // From 4000 m to 250 m the celerity falls to a quarter, so the wave grows by 2 / (1 + 1/4).
  Parameters p = channel(8e6, 800);
  p.physics.bed = "-1000*4^(-tanh((x - 6e6)/1e4))";
  p.initial_state.surface = "0.1*exp(-((x - 3e6)/8e5)^2)";
  p.initial_state.discharge[0] = "0.1*exp(-((x - 3e6)/8e5)^2)*sqrt(9.81*4000)";
  EXPECT_NEAR(Model(p).run_to(27000).largest(Quantity::surface), 0.16, 0.007);
}

TEST(Sphere, RefusesWhatIsNoPartOfOne) {
  const auto model = [](const Bounds &box) { return Model(ocean(box, {20, 20})).volume(); };
  EXPECT_REFUSED(model({{0, 60}, {20, 88}}), "latitude 88, which is too near the pole");
  EXPECT_REFUSED(model({{0, -90}, {20, -60}}), "latitude -90, which is too near the pole");
  EXPECT_REFUSED(model({{500000, 4000000}, {510000, 4010000}}), "no part of a sphere");
  EXPECT_REFUSED(model({{30, 140}, {40, 150}}), "longitude and then the latitude");
  EXPECT_REFUSED(model({{0, 0}, {400, 10}}), "360 or less");
  const auto changed = [](const auto &change) {
    Parameters p = ocean({{0, 0}, {10, 10}}, {4, 4});
    change(p);
    return Model(p).volume();
  };
  EXPECT_REFUSED(changed([](Parameters &p) { p.domain.radius = 6371; }), "Give it in m");
  EXPECT_REFUSED(changed([](Parameters &p) { p.scheme.method = Method::hweno_classic; }),
                 "only the plane");
  EXPECT_REFUSED(
      changed([](Parameters &p) { p.boundaries.south = p.boundaries.north = "periodic"; }),
      "not periodic from south to north");
  EXPECT_REFUSED(changed([](Parameters &p) {
                   p.domain = {{0}, {10}, {4}, Geometry::sphere};
                 }),
                 "two dimensions");
}

} // namespace
} // namespace tarn::test
