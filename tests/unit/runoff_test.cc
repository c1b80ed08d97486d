// Water on steps that are far higher than it is deep.

#include "random_case.h"

namespace tarn::test {
namespace {

class Runoff : public testing::TestWithParam<Method> {
protected:
  static Parameters along_x(double length, int cells) {
    Parameters p = channel(length, cells);
    p.scheme.method = GetParam();
    p.boundaries.east = "open";
    return p;
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, Runoff, testing::Values(Method::hweno, Method::muscl));

TEST_P(Runoff, ABrinkPassesRittersFlow) {
  for (const char *drop : {"0.5", "5", "50"}) {
    Parameters p = along_x(200, 1000);
    p.physics.bed = std::string("if(x < 100, ") + drop + ", 0)";
    p.initial_state.depth = "if(x < 100, 1, 0)";
    const auto depths = Model(p).run_to(10).values(Quantity::depth);
    const double passed = 100 - 0.2 * std::accumulate(depths.begin(), depths.begin() + 500, 0.0);
    EXPECT_NEAR(passed / (10 * 8.0 / 27 * std::sqrt(9.81)), 1, 0.03) << drop;
  }
}

TEST_P(Runoff, AnEmbankmentPassesTheCriticalFlow) {
  for (const char *shape :
       {"if(abs(x - 110) < 20, 1, 0)", "min(max(min(x - 90, 126 - x)/6, 0), 1)"})
    for (const double head : {0.1, 0.5})
      // On 32 cells, the ramp's steps are still four times as high as the lower head.
      for (const auto &[cells_across, tolerance] :
           {std::pair(4, 0.2), {8, 0.1}, {32, head < 0.2 ? 0.1 : 0.04}}) {
        Parameters p = along_x(200, 5 * cells_across);
        p.physics.bed = std::string("2*") + shape;
        p.initial_state.surface = "if(x < 100, " + std::to_string(2 + head) + ", -1)";
        p.boundaries.west = "surface: " + std::to_string(2 + head);
        Model weir(p);
        weir.solver->fluxes().watch(0);
        weir.run_to(400);
        double passed = 0;
        while (weir.solver->status().time < 700) {
          weir.solver->step(700);
          passed += weir.solver->fluxes().volume(0, 0, {11 * cells_across / 4, 0});
        }
        // The speed of the approach adds at most 1% to this.
        const double critical = std::sqrt(9.81) * std::pow(2 * head / 3, 1.5);
        EXPECT_NEAR(passed / 300 / critical, 1, tolerance)
            << shape << ", " << head << ", " << cells_across;
      }
}

TEST_P(Runoff, AFilmOnUnevenStepsIsAsDeepAsTheKinematicWave) {
  const double rain = 50 / 3.6e6;
  for (const double roughness : {0.03, 0.3})
    for (const double mean_fall : {0.02, 0.5}) {
      // The cells fall by 0.2 and 1.8 times the mean in turn.
      Parameters p = along_x(200, 40);
      p.physics.bed = "-" + std::to_string(mean_fall) + "*(floor(x/5) - 0.8*mod(floor(x/5), 2))";
      p.physics.manning = roughness;
      p.physics.rain = rain;
      const double at_foot = std::pow(roughness * rain * 200 / std::sqrt(mean_fall / 5), 0.6);
      EXPECT_NEAR(Model(p).run_to(4 * at_foot / rain).volume() / (200 * at_foot / 1.6), 1, 0.27)
          << roughness << ", " << mean_fall;
    }
}

TEST_P(Runoff, AFloodplainDoesNotDragItsChannel) {
  Parameters p = basin({1000, 100}, {20, 20});
  const std::string in_channel = "if(abs(y - 50) < 10, ";
  const double channel_flow = std::pow(3, 5.0 / 3) * std::sqrt(0.001) / 0.025,
               plain_flow = std::sqrt(0.001) / 0.1;
  p.scheme.method = GetParam();
  p.physics.bed = "-0.001*x + " + in_channel + "0, 2)";
  p.physics.manning = in_channel + "0.025, 0.1)";
  p.initial_state.surface = "3 - 0.001*x";
  p.boundaries.west = "flow: " + std::to_string(20 * channel_flow + 80 * plain_flow);
  p.boundaries.east = "normal depth: 0.001";
  Model river(p);
  const auto discharge = river.run_to(6000).values(Quantity::discharge_x);
  for (const int i : {0, 10, 19}) {
    EXPECT_NEAR(discharge[20 * 10 + i], channel_flow, 0.01 * channel_flow) << i;
    EXPECT_NEAR(discharge[20 * 7 + i], plain_flow, 0.03 * plain_flow) << i;
  }
}

} // namespace
} // namespace tarn::test
