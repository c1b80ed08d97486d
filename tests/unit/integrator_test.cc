#include "support.h"
#include "time/runge_kutta.h"

#include <random>

namespace tarn::test {
namespace {

/// Integrates y' = t y^2 from y(0) = 1 to t = 1, where y = 2, with the planned registers.
double error_of(Integrator integrator, int steps) {
  const auto stages = plan_stages<double>(butcher_table(integrator));
  const double dt = 1.0 / steps;
  std::array<double, 8> registers = {1};
  for (int n = 0; n < steps; ++n) {
    std::vector<int> holder = {0};
    for (const Stage<double> &stage : stages) {
      const double y = registers[holder.back()];
      double next = registers[0] + stage.rate_weight * dt * (n + stage.time) * dt * y * y;
      for (const auto &term : stage.terms)
        next += term.weight * (registers[holder[term.value]] - registers[0]);
      registers[holder.emplace_back(stage.result)] = next;
    }
    registers[0] = registers[holder.back()];
  }
  return std::abs(registers[0] - 2);
}

/// By how much noise of 1e-9 on a stream grows in 2000 steps.
double noise_growth(Integrator integrator, double cfl, const char *velocity) {
  const Scratch scratch;
  std::mt19937 random(1);
  std::string noise = "x,noise\n";
  for (int i = 0; i < 64; ++i)
    noise += std::to_string(i + 0.5) + (random() % 2 == 0 ? ",1\n" : ",-1\n");
  Parameters p = channel(64, 64);
  p.initial_state.surface = scratch.field("noise.csv", noise) + ", scale=1e-9, offset=1";
  p.initial_state.velocity[0] = velocity;
  p.boundaries.west = p.boundaries.east = "periodic";
  p.exact_solution.surface = "1";
  p.time = {{}, cfl, integrator};
  p.scheme.method = integrator == Integrator::ssprk2 ? Method::muscl : Method::hweno;
  return Model(p).run_steps(2000).surface_error().linf / 1e-9;
}

const std::map<Integrator, int> orders = {
    {Integrator::ssprk3, 3}, {Integrator::ssprk4, 4}, {Integrator::rk5, 5}};

TEST(Integrator, HasItsOrder) {
  for (const auto &[integrator, order] : orders)
    EXPECT_GT(std::log2(error_of(integrator, 80) / error_of(integrator, 160)), order - 0.2);
}

TEST(Integrator, IsStableUpToItsLimitAndNoFurther) {
  for (const auto &[integrator, order] : orders) {
    const double limit = butcher_table(integrator).stable_cfl;
    EXPECT_LT(noise_growth(integrator, limit, "0"), 1) << order;
    EXPECT_LT(noise_growth(integrator, limit, "6"), 1) << order;
    EXPECT_GT(noise_growth(integrator, limit + 0.1, "0"), 10) << order;
  }
}

TEST(Integrator, TakesALongerStepIn2DThatIsStillStable) {
  const Scratch scratch;
  std::mt19937 random(1);
  std::string noise = "ncols 16\nnrows 16\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
  for (int n = 0; n < 256; ++n)
    noise += random() % 2 == 0 ? "1 " : "-1 ";
  for (const auto &[u, v] : {std::pair(0, 0), {1, 1}, {6, 0}, {6, 6}, {20, -20}}) {
    Parameters p = basin({16, 16}, {16, 16});
    p.initial_state.surface = scratch.field("noise.asc", noise) + ", scale=1e-9, offset=1";
    p.initial_state.velocity = {std::to_string(u), std::to_string(v)};
    p.boundaries.west = p.boundaries.east = p.boundaries.south = p.boundaries.north = "periodic";
    p.exact_solution.surface = "1";
    const double celerity = std::sqrt(p.physics.gravity);
    for (const auto &[integrator, order] : orders) {
      p.time.integrator = integrator;
      Model model(p);
      EXPECT_NEAR(model.solver->stable_step() *
                      std::hypot(std::abs(u) + celerity, std::abs(v) + celerity),
                  butcher_table(integrator).default_cfl, 1e-7);
      EXPECT_LT(model.run_steps(1000).surface_error().linf, 2e-9)
          << u << ", " << v << ": " << order;
    }
  }
}

TEST(Integrator, OfTwoStagesIsStableUpToItsLimitAndNoFurther) {
  const double limit = butcher_table(Integrator::ssprk2).stable_cfl;
  EXPECT_LT(noise_growth(Integrator::ssprk2, limit, "0"), 1);
  EXPECT_LT(noise_growth(Integrator::ssprk2, limit, "6"), 1);
  EXPECT_GT(noise_growth(Integrator::ssprk2, limit + 0.1, "0"), 10);
}

TEST(Integrator, IsChosenForTheCase) {
  const auto chosen = [](const char *surface, const char *velocity, double time) {
    Parameters p = channel(10, 100);
    p.physics.bed = "if(x < 2, 0.1, 0)";
    p.initial_state.surface = surface;
    p.initial_state.velocity[0] = velocity;
    p.boundaries.east = "open";
    return Model(p).run_to(time).solver->status().integrator;
  };
  EXPECT_EQ(chosen("1 + 0.1*sin(x)", "0", 1), Integrator::rk5);
  EXPECT_EQ(chosen("if(x < 5, 1, 1.001)", "0", 0), Integrator::ssprk3);
  EXPECT_EQ(chosen("0.05", "0", 0), Integrator::ssprk3);
  // The water runs away from the western wall, and leaves the bed dry.
  EXPECT_EQ(chosen("1", "if(x < 2, 8/0.9, 8)", 0), Integrator::rk5);
  EXPECT_EQ(chosen("1", "if(x < 2, 8/0.9, 8)", 5), Integrator::ssprk3);
}

TEST(Precision, SingleAndQuadrupleAgreeWithDoubleOnAFlood) {
  const auto depths = [](Precision precision) {
    Parameters p = basin({4, 2}, {19, 7});
    p.physics.bed = "0.1*x*y";
    p.physics.manning = "0.03";
    p.initial_state.surface = "if(x < 1.5, 0.4, 0)";
    p.boundaries.west = "incident wave: 0.4 + 0.05*t";
    p.scheme.precision = precision;
    return Model(p).run_to(0.5).values(Quantity::depth);
  };
  const auto reference = depths(Precision::double_precision);
  const auto expect_near = [&](Precision precision, double tolerance) {
    const auto other = depths(precision);
    for (std::size_t i = 0; i < reference.size(); ++i)
      EXPECT_NEAR(other[i], reference[i], tolerance);
  };
  expect_near(Precision::single, 2e-5);
#ifdef TARN_WITH_QUADRUPLE
  expect_near(Precision::quadruple, 1e-12);
#else
  EXPECT_REFUSED(depths(Precision::quadruple), "built without quadruple");
#endif
}

TEST(ClassicMethods, RefuseDryLand) {
  Parameters p = channel(1, 10);
  p.scheme.method = Method::weno_classic;
  p.initial_state.depth = "if(x < 0.5, 1, 0)";
  EXPECT_REFUSED(Model{p}, "dry at x = 0.55");
}

} // namespace
} // namespace tarn::test
