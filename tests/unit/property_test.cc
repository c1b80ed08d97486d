// What must hold for any bed, state, boundary and shape of grid.

#include "random_case.h"

namespace tarn::test {
namespace {

class RandomCase : public Seeded {
protected:
  /// Smooth or noisy, with dry land and perhaps with solid cells.
  std::vector<double> make_bed() {
    const double noise = one_of({0.0, 0.02, 1.0}), solids = one_of({0.0, 0.1}),
                 wave = uniform(0, 1);
    std::vector<double> bed;
    for (int j = 0; j < cells[1]; ++j)
      for (int i = 0; i < cells[0]; ++i)
        bed.push_back(i > 0 && i + 1 < cells[0] && uniform(0, 1) < solids
                          ? NAN
                          : height - 0.7 + 0.9 * std::sin(wave * (i + 2 * j)) +
                                noise * uniform(-1, 0.5));
    return bed;
  }

  std::string as_file(const std::string &name, const std::vector<double> &values,
                      bool is_mirrored = false) const {
    std::ostringstream text;
    text.precision(17);
    text << "ncols " << cells[0] << "\nnrows " << cells[1]
         << "\nxllcorner 0\nyllcorner 0\ncellsize 1\n";
    for (std::size_t p = 0; p < values.size(); ++p)
      text << values[is_mirrored ? mirror_of(p) : p] << '\n';
    return scratch.field(name, text.str());
  }

  std::size_t mirror_of(std::size_t p) const { return p + cells[0] - 1 - 2 * (p % cells[0]); }

  Parameters make_case(const std::vector<double> &bed) {
    Parameters p;
    p.constants = "level=" + std::to_string(height);
    p.physics.bed = as_file("bed.asc", bed);
    p.physics.manning = has_friction ? 0.04 : 0.0;
    p.scheme.method = one_of({Method::hweno, Method::hweno, Method::muscl});
    p.initial_state.surface = "level";
    return p;
  }

  Index cells = one_of<Index>({{1, 1}, {1, 23}, {29, 1}, {2, 3}, {13, 11}, {131, 2}, {17, 5}});
  double height = one_of({0.0, 2000.0});
  bool has_friction = one_of({false, true});
  Scratch scratch;
};

INSTANTIATE_TEST_SUITE_P(Seeds, RandomCase, testing::Range(0, 60));

TEST_P(RandomCase, KeepsStillWaterStill) {
  Parameters p = make_case(make_bed());
  const auto side = [&] {
    return one_of({"wall", "open", "surface: level", "incident wave: level", "flow: 0"});
  };
  p.boundaries = {side(), side(), side(), side()};
  if (cells[0] > 5 && uniform(0, 1) < 0.4)
    p.boundaries.east = "absorbing: 4";
  Model model(p);
  const double volume = model.volume();
  model.run_steps(20);
  EXPECT_LT(model.largest(Quantity::discharge_x) + model.largest(Quantity::discharge_y), 1e-10);
  EXPECT_NEAR(model.volume(), volume, 1e-10);
}

TEST_P(RandomCase, KeepsItsDepthPositiveAndItsVolumeBalanced) {
  Parameters p = make_case(make_bed());
  const char *outlet = has_friction ? "normal depth: 0.02" : "rating curve: max(stage - level, 0)";
  const auto side = [&] {
    return one_of({"wall", "open", "surface: level + sin(t)", "incident wave: level + 0.3*sin(t)",
                   "flow: 2", "discharge: -0.5", outlet});
  };
  p.boundaries = {side(), side(), side(), side()};
  if (uniform(0, 1) < 0.3)
    p.boundaries.west = p.boundaries.east = "periodic";
  p.initial_state.surface = "level + 0.8*sin(" + std::to_string(uniform(0, 3)) + "*x*y + 1)";
  p.initial_state.velocity = {uniform(-4, 4), uniform(-4, 4)};
  p.physics.rain = one_of({0.0, 0.01, -0.05});
  Model model(p);
  const double volume = model.volume();
  model.run_steps(60);
  EXPECT_GE(model.solver->status().min_depth, 0);
  EXPECT_NEAR(model.volume(), volume + model.solver->volume_added(),
              1e-12 * (1 + volume + model.volume()));
}

TEST_P(RandomCase, IsTheSameInAMirror) {
  const std::vector<double> bed = make_bed();
  std::vector<double> surface(bed.size());
  for (double &value : surface)
    value = height + uniform(0, 0.3);
  Parameters p = make_case(bed), mirrored = p;
  p.initial_state.surface = as_file("surface.asc", surface);
  mirrored.physics.bed = as_file("mirrored bed.asc", bed, true);
  mirrored.initial_state.surface = as_file("mirrored surface.asc", surface, true);
  p.boundaries.west = mirrored.boundaries.east = one_of({"wall", "open", "discharge: 0.2"});
  const auto one = Model(p).run_steps(5).values(Quantity::depth),
             other = Model(mirrored).run_steps(5).values(Quantity::depth);
  for (std::size_t point = 0; point < one.size(); ++point)
    ASSERT_NEAR(std::fmax(one[point], -1), std::fmax(other[mirror_of(point)], -1), 1e-9) << point;
}

} // namespace
} // namespace tarn::test
