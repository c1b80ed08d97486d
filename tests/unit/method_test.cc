// `muscl`, single precision, and the skipping of water at rest.

#include "support.h"

namespace tarn::test {
namespace {

TEST(Muscl, ConvergesAtSecondOrder) {
  const auto error = [](int cells) {
    Parameters p = channel(2 * M_PI, cells);
    p.physics.gravity = 1;
    p.exact_solution.surface = p.initial_state.surface = "1 + 1e-7*sin(x)*cos(t)";
    p.boundaries.west = p.boundaries.east = "periodic";
    p.scheme.method = Method::muscl;
    p.time.integrator = Integrator::ssprk2;
    return Model(p).run_to(2).surface_error().l1;
  };
  EXPECT_NEAR(std::log2(error(100) / error(200)), 2, 0.15);
}

TEST(Muscl, FollowsRittersDamBreak) {
  Parameters p = channel(10, 400);
  p.physics.gravity = 1;
  p.initial_state.depth = "if(x < 5, 1, 0)";
  p.exact_solution.surface = "min(max(2 - (x - 5)/t, 0), 3)^2/9";
  p.scheme.method = Method::muscl;
  Model model(p);
  // The shore scheme of tests/model has 7.3e-4 with three stages and a CFL number of 0.6.
  EXPECT_LT(model.run_to(2).surface_error().l1, 2 * 7.3e-4);
  for (const Integrator integrator : {Integrator::hancock, Integrator::ssprk2}) {
    p.time = {{}, 0.6, integrator};
    EXPECT_LT(Model(p).run_to(2).surface_error().l1, 1.5 * 7.3e-4);
  }
  EXPECT_NEAR(model.volume(), 5, 1e-14);
  EXPECT_EQ(model.solver->status().integrator, Integrator::hancock);
}

TEST(Muscl, AloneCanUseTwoStages) {
  Parameters p = channel(10, 4);
  p.time.integrator = Integrator::ssprk2;
  EXPECT_REFUSED(Model{p}, "set Scheme/Method to muscl");
}

TEST(SinglePrecision, CarriesAMillimetreOnAMountain) {
  // A film runs down a slope that falls by less than a float's last digit from cell to cell.
  Parameters film = channel(100, 100);
  film.physics.bed = "2000 - 1e-4*x";
  film.physics.manning = 0.03;
  film.initial_state.depth = 1e-3;
  film.boundaries.west = film.boundaries.east = "open";
  film.scheme.precision = Precision::single;
  const double uniform = std::pow(1e-3, 5.0 / 3) * 0.01 / 0.03;
  film.initial_state.discharge[0] = uniform;
  for (const double discharge : Model(film).run_to(60).values(Quantity::discharge_x))
    ASSERT_NEAR(discharge, uniform, 1e-4 * uniform);

  Parameters wave = channel(100, 200);
  wave.physics.gravity = 0.1;
  wave.physics.bed = 1990;
  wave.exact_solution.surface = wave.initial_state.surface =
      "2000 + 1e-3*cos(pi*x/50)*cos(pi*t/50)";
  wave.scheme.precision = Precision::single;
  EXPECT_LT(Model(wave).run_to(20).surface_error().linf, 1e-6);
}

TEST(Skipping, ChangesNoBit) {
  Parameters p = basin({300, 200}, {300, 200});
  p.physics.bed = "0.01*(x - 150) + 0.2*sin(y/7)";
  p.physics.manning = 0.03;
  p.initial_state.surface = "if(hypot(x - 135, y - 95) < 6, 2, 0)";
  Model skipping(p), sweeping(p);
  ASSERT_NE(sweeping.solver->bare(), nullptr); // It then expects any vector, and skips nothing.
  skipping.run_steps(40);
  sweeping.run_steps(40);
  EXPECT_TRUE(skipping.solver->view().changed_points(2, 0).empty());
  for (const Quantity quantity : {Quantity::depth, Quantity::discharge_y}) {
    const auto actual = skipping.values(quantity), expected = sweeping.values(quantity);
    for (std::size_t n = 0; n < actual.size(); ++n)
      ASSERT_EQ(actual[n], expected[n]) << n % 300 << ", " << n / 300;
  }
}

} // namespace
} // namespace tarn::test
