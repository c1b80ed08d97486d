#include "host.h"

namespace tarn::test {
namespace {

/// Half a wave across the square, with kh = 1.
Parameters short_standing_wave() {
  Parameters p;
  p.physics.equations = Equations::green_naghdi;
  p.physics.gravity = 1;
  p.physics.bed = "-1/pi";
  p.initial_state.surface = "1e-5*cos(pi*x)";
  return p;
}

TEST(HostDispersion, AWaveKeepsAirysPeriodThroughARestoreAndANewMesh) {
  const double frequency = std::sqrt(M_PI * std::tanh(1.0)), end = 2.5 * M_PI / frequency;
  Square mesh(4);
  Water water(mesh, short_standing_wave(), 6);
  water.advance_to(1);
  const auto saved = water.save();
  water.advance_to(2);
  const auto first = everywhere(water, Quantity::discharge_x);
  water.restore(saved);
  water.advance_to(2);
  EXPECT_EQ(everywhere(water, Quantity::discharge_x), first);

  adapt_around<2>(mesh, {0.4, 0.4}, 0.3, 1);
  water.follow(mesh);
  water.advance_to(end);
  // The surface is now level, where that of long waves would be at nine tenths of its crest.
  for (const auto &[place, surface] : everywhere(water, Quantity::surface))
    ASSERT_NEAR(surface, 0, 1e-6);
}

TEST(HostDispersion, RefusesAHostsOwnSteps) {
  Water water(Square(4), short_standing_wave(), 2);
  EXPECT_THROW(water.unknowns(), InputError);
}

} // namespace
} // namespace tarn::test
