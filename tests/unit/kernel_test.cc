// Properties of the scheme. Each test runs on every instruction set of this processor.

#include "kernel/instruction_sets.h"
#include "operator/operator.h"
#include "support.h"

#include <random>
#include <sstream>

namespace tarn::test {
namespace {

class KernelTest : public testing::TestWithParam<std::string> {
  void SetUp() override { ASSERT_TRUE(use_instruction_set(GetParam())); }
  void TearDown() override { use_instruction_set(available_instruction_sets()[0]); }
};

INSTANTIATE_TEST_SUITE_P(EverySet, KernelTest, testing::ValuesIn(available_instruction_sets()));

/// A raster of unit cells from the origin. NaN is no data.
template <typename Height>
std::string raster(const Index &cells, const Height &height) {
  std::ostringstream text;
  text.precision(17);
  text << "ncols " << cells[0] << "\nnrows " << cells[1]
       << "\nxllcorner 0\nyllcorner 0\ncellsize 1\nnodata_value -9999\n";
  for (int j = cells[1]; j-- > 0;)
    for (int i = 0; i < cells[0]; ++i) {
      const double value = height(i, j);
      text << (std::isnan(value) ? -9999 : value) << (i + 1 < cells[0] ? ' ' : '\n');
    }
  return text.str();
}

/// A vortex whose pressure balances its spin, carried along by a uniform stream.
Parameters moving_vortex(int cells) {
  Parameters p = basin({8, 8}, {cells, cells});
  const std::string bell = "exp(-(x-4-t)^2 - (y-4-0.5*t)^2)",
                    depth = "(1 - " + bell + "^2/(4*9.81))";
  p.exact_solution = {
      depth, {depth + "*(1 - (y-4-0.5*t)*" + bell + ")", depth + "*(0.5 + (x-4-t)*" + bell + ")"}};
  p.initial_state.surface = p.exact_solution.surface;
  p.initial_state.discharge = p.exact_solution.discharge;
  p.boundaries = {"exact", "exact", "exact", "exact"};
  p.time.cfl = 0.3;
  return p;
}

TEST_P(KernelTest, SaysWhichSetItUses) {
  EXPECT_EQ(Model(channel(1, 4)).solver->instruction_set, GetParam());
}

TEST_P(KernelTest, ConvergesAtFifthOrderOnAVortex) {
  const double coarse = Model(moving_vortex(40)).run_to(0.1).surface_error().l1;
  const double fine = Model(moving_vortex(80)).run_to(0.1).surface_error().l1;
  EXPECT_GT(std::log2(coarse / fine), 4.5);
}

TEST_P(KernelTest, RightHandSideIsThatOfTheEquations) {
  Parameters p = channel(2 * M_PI, 100);
  p.physics.bed = "0.3*cos(x)";
  p.initial_state.depth = "2 + 0.5*sin(x)";
  p.initial_state.discharge[0] = "cos(x)";
  p.boundaries.west = p.boundaries.east = "periodic";
  const Problem problem(p);
  const auto grid = make_tiled_grid(MPI_COMM_SELF, problem.lattice);
  Solution<double> solution(problem, *grid);
  auto rate = solution.make_vector();
  Operator<double>(solution).evaluate(0, solution.state.data(), rate.data());
  for (int i = 0; i < 100; ++i) {
    const double x = problem.lattice.centre(0, i), h = 2 + 0.5 * std::sin(x), u = std::cos(x) / h;
    const double h_x = 0.5 * std::cos(x), q_x = -std::sin(x), b_x = -0.3 * std::sin(x);
    EXPECT_NEAR(rate.data()[i], -q_x, 1e-6);
    EXPECT_NEAR(rate.data()[100 + i], u * u * h_x - 2 * u * q_x - 9.81 * h * (h_x + b_x), 1e-5);
  }
}

TEST_P(KernelTest, StillWaterStaysExactlyStill) {
  for (const char *level : {"0", "1000.1"})
    for (const char *shape : {"-2 + sin(3*x)*cos(2*y)", "if(x > 2 && y < 1.5, -0.01, -3)",
                              "-1 + 2*exp(-(x-2)^2 - (y-1)^2) + if(x > 4, 1.5, 0)"}) {
      Parameters p = basin({5, 3}, {19, 11});
      p.physics.bed = std::string(level) + " + (" + shape + ")";
      p.physics.manning = "0.03";
      p.initial_state.surface = level;
      p.boundaries = {std::string("incident wave: ") + level, "open",
                      std::string("surface: ") + level, "wall"};
      Model lake(p);
      lake.run_steps(1000);
      EXPECT_EQ(lake.largest(Quantity::discharge_x), 0) << shape;
      EXPECT_EQ(lake.largest(Quantity::discharge_y), 0) << shape;
    }
}

TEST_P(KernelTest, AWallIsAMirrorForEveryMethod) {
  for (const Method method : {Method::hweno, Method::hweno_classic, Method::weno_classic}) {
    Parameters half = basin({3, 2}, {21, 14}), whole = basin({3, 2}, {42, 28});
    whole.domain.lower_corner = {-3, -2};
    for (Parameters *p : {&half, &whole}) {
      p->physics.bed = "0.2*cos(x)*cos(2*y)";
      p->initial_state.surface = "1 + 0.2*exp(-2*(x^2-1)^2 - 3*y^2)";
      p->scheme.method = method;
    }
    const auto walled = Model(half).run_to(0.5).values(Quantity::discharge_y);
    const auto mirrored = Model(whole).run_to(0.5).values(Quantity::discharge_y);
    for (int j = 0; j < 14; ++j)
      for (int i = 0; i < 21; ++i)
        ASSERT_NEAR(walled[21 * j + i], mirrored[42 * (14 + j) + 21 + i], 1e-11);
  }
}

TEST_P(KernelTest, NothingReadsThroughNoDataCells) {
  const Scratch scratch;
  for (const int width : {1, 2, 3, 13}) {
    Parameters walled = basin({1.0 * width, 9}, {width, 9});
    walled.initial_state.surface = "1 + 0.1*x/13 + 0.2*exp(-(y-3)^2)";
    Parameters divided = walled;
    divided.domain = {};
    // Water at rest stands beyond a barrier one cell thick.
    divided.initial_state.surface =
        "if(x > " + std::to_string(width) + ", 0.4, " + *walled.initial_state.surface.text() + ")";
    divided.physics.bed = scratch.field(
        "bed.asc", raster({width + 4, 9}, [&](int i, int) { return i == width ? NAN : 0; }));
    const auto expected = Model(walled).run_steps(30).values(Quantity::depth);
    const auto actual = Model(divided).run_steps(30).values(Quantity::depth);
    for (int j = 0; j < 9; ++j) {
      for (int i = 0; i < width; ++i)
        ASSERT_EQ(actual[j * (width + 4) + i], expected[j * width + i]) << "width " << width;
      ASSERT_EQ(actual[j * (width + 4) + width + 1], 0.4);
    }
  }
}

TEST_P(KernelTest, BothAxesAndBothDimensionsAgree) {
  const auto along = [](Parameters p, const std::string &s) {
    p.physics.bed = "0.1*" + s + " + 0.2*sin(" + s + ")";
    p.physics.manning = "0.02";
    p.initial_state.surface = "if(" + s + " < 4, 1.2, 0)";
    return Model(p).run_to(1).values(Quantity::depth);
  };
  // The cells are so wide that their width leaves the step alone.
  const auto line = along(channel(13, 130), "x");
  const auto row = along(basin({13, 1e20}, {130, 1}), "x");
  const auto column = along(basin({1e20, 13}, {1, 130}), "y");
  for (int i = 0; i < 130; ++i) {
    EXPECT_NEAR(row[i], line[i], 1e-9);
    EXPECT_NEAR(column[i], line[i], 1e-9);
  }
}

TEST_P(KernelTest, RoughFloodsKeepTheirVolumeAndAPositiveDepth) {
  const Scratch scratch;
  std::mt19937 random(7);
  std::uniform_real_distribution<double> share;
  for (const double elevation : {0.0, 2000.0}) {
    Parameters p;
    p.physics.bed = scratch.field("bed.asc", raster({37, 23}, [&](int, int) {
                                    return share(random) < 0.1 ? NAN : elevation + share(random);
                                  }));
    p.initial_state.depth = "if(x < 12, 2, 0)";
    p.boundaries.east = "open";
    Model flood(p);
    const double before = flood.volume();
    flood.run_to(20);
    EXPECT_LT(flood.solver->volume_added(), -0.01 * before);
    EXPECT_NEAR(flood.volume(), before + flood.solver->volume_added(), 1e-13 * before);
    EXPECT_GE(range_of(flood.solver->view(), Quantity::depth).least, 0);
  }
}

TEST_P(KernelTest, AStepThatIsTooLongIsTakenAgain) {

  Parameters p = basin({9, 9}, {9, 9});
  p.initial_state.depth = "if(abs(x - 4.5) + abs(y - 4.5) < 0.1, 1, 0)";
  p.boundaries.west = "surface: if(t < 1, 0, 30)";
  p.time.cfl = 1;
  Model flood(p);
  flood.run_to(2);
  EXPECT_GT(flood.solver->status().repeated_steps, 0);
  EXPECT_NEAR(flood.volume(), 1 + flood.solver->volume_added(), 1e-13 * flood.volume());
}

TEST_P(KernelTest, EachLawOfFrictionSlowsAStreamAsItShould) {
  const double depth = 0.3, gravity = 9.81;
  for (const auto &[key, value, drag] :
       {std::tuple(&Parameters::Physics::manning, 0.05,
                   gravity * 0.05 * 0.05 / std::pow(depth, 7.0 / 3)),
        std::tuple(&Parameters::Physics::chezy, 20.0, gravity / (20 * 20 * depth * depth)),
        std::tuple(&Parameters::Physics::darcy_weisbach, 0.2, 0.2 / (8 * depth * depth))}) {
    Parameters p = basin({1, 1}, {5, 5});
    p.physics.*key = value;
    p.initial_state.depth = depth;
    p.initial_state.discharge = {"0.3", "0.4"};
    p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
    EXPECT_NEAR(Model(p).run_to(5).largest(Quantity::discharge_y), 0.4 / (1 + drag * 0.5 * 5),
                1e-11);
  }
}

TEST_P(KernelTest, NoiseDecaysOverWhiteNoiseOfAnyDepth) {
  const Scratch scratch;
  std::mt19937 random(3);
  std::uniform_real_distribution<double> share;
  for (const double least : {0.05, 0.3}) {
    Parameters p;
    p.physics.bed = scratch.field(
        "bed.asc", raster({15, 15}, [&](int, int) { return -least - share(random); }));
    p.initial_state.surface = scratch.field(
        "noise.asc", raster({15, 15}, [&](int, int) { return 1e-9 * share(random); }));
    EXPECT_LT(Model(p).run_steps(3000).largest(Quantity::discharge_x), 1e-10) << least;
  }
}

TEST(Kernel, NoEddyGrowsOverTheTerracesOfAFormula) {
  for (const char *seed : {"seed=0", "seed=1", "seed=2"}) {
    Parameters p = basin({24, 24}, {24, 24});
    p.constants = seed;
    p.physics.bed = "-0.05 - mod(1e5*sin(seed + 17.1*floor(x) + 131.7*floor(y)), 1)";
    p.initial_state.surface = "1e-9*mod(1e5*sin(29.3*floor(x) + 71.9*floor(y)), 1)";
    EXPECT_LT(Model(p).run_steps(6000).largest(Quantity::discharge_x), 1e-9) << seed;
  }
}

} // namespace
} // namespace tarn::test
