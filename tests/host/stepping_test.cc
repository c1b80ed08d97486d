#include "host.h"

#include <deal.II/base/time_stepping.templates.h>
#include <deal.II/sundials/arkode.h>

#include <arkode/arkode_arkstep.h>

#include <filesystem>
#include <iostream>

namespace tarn::test {
namespace {

using Vector = Water::Vector;
using HostStep = std::function<void(Water &, double time, double dt, Vector &)>;

constexpr double end_time = 0.2;

/// A simple wave that runs along the diagonal, under a gravity of 1.
Parameters simple_wave() {
  Parameters p;
  p.physics.gravity = 1;
  p.initial_state.depth = "(1 + 0.03*sin(2*pi*(x + y)))^2";
  p.initial_state.velocity[0] = p.initial_state.velocity[1] = "sqrt(2)*0.03*sin(2*pi*(x + y))";
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  return p;
}

/// Each celerity c of that wave travels at the speed 3 c - 2.
double exact_depth(const Position &p) {
  double c = 1;
  for (int iteration = 0; iteration < 30; ++iteration)
    c = 1 + 0.03 * std::sin(2 * M_PI * (p[0] + p[1] - std::sqrt(2) * (3 * c - 2) * end_time));
  return c * c;
}

/// The mean error of the depth after a host's own steps.
double mean_error(int points_per_cell, const HostStep &step) {
  Water water(Square(4), simple_wave(), points_per_cell);
  Vector u = water.unknowns();
  for (double time = 0; time < end_time;) {
    const double dt = std::min(water.stable_step(time, u), end_time - time);
    step(water, time, dt, u);
    time = std::min(time + dt, end_time);
    water.post_step(time, dt, u);
  }
  water.set_unknowns(end_time, u);
  const auto depths = everywhere(water, Quantity::depth);
  double sum = 0;
  for (const auto &[p, depth] : depths)
    sum += std::abs(depth - exact_depth(p));
  return sum / static_cast<double>(depths.size());
}

/// From 40 to 120 points along each axis.
double observed_order(const HostStep &step) {
  const double order = std::log(mean_error(10, step) / mean_error(30, step)) / std::log(3);
  std::cout << "observed order: " << order << std::endl;
  return order;
}

HostStep runge_kutta(TimeStepping::runge_kutta_method method) {
  return [method](Water &water, double time, double dt, Vector &u) {
    const auto f = [&](double t, const Vector &y) {
      Vector rate;
      water.right_hand_side(t, y, rate);
      return rate;
    };
    TimeStepping::ExplicitRungeKutta<Vector>(method).evolve_one_time_step(f, time, dt, u);
  };
}

void arkode_step(Water &water, double time, double dt, Vector &u) {
  SUNDIALS::ARKode<Vector> ode({time, time + dt, dt, dt, 0, 5}, water.state().communicator());
  ode.explicit_function = [&](double t, const Vector &y, Vector &rate) {
    water.right_hand_side(t, y, rate);
#if !DEAL_II_VERSION_GTE(9, 5, 0)
    return 0;
#endif
  };
#if SUNDIALS_VERSION_MAJOR * 100 + SUNDIALS_VERSION_MINOR < 701
  ode.custom_setup = [dt](void *memory) { ARKStepSetFixedStep(memory, dt); };
#else
  ode.custom_setup = [dt](void *memory) { ARKodeSetFixedStep(memory, dt); };
#endif
  ode.solve_ode_incrementally(u, time + dt);
}

TEST(HostSteps, ConvergeUnderTimeStepping) {
  EXPECT_GT(observed_order(runge_kutta(TimeStepping::SSP_THIRD_ORDER)), 2.9);
  EXPECT_GT(observed_order(runge_kutta(TimeStepping::RK_CLASSIC_FOURTH_ORDER)), 3.9);
}

TEST(HostSteps, ConvergeUnderLowStorageRungeKuttaAsTheManualHasIt) {
  const auto step = [](Water &water, double t, double dt, Vector &u) {
    const auto f = [&](double time, const Vector &y) {
      Vector rate;
      water.right_hand_side(time, y, rate);
      return rate;
    };
    TimeStepping::LowStorageRungeKutta<Vector> integrator(
        TimeStepping::LOW_STORAGE_RK_STAGE5_ORDER4);
    Vector stage = u, rate = u;
    integrator.evolve_one_time_step(f, t, dt, u, stage, rate);
  };
  EXPECT_GT(observed_order(step), 3.9);
}

TEST(HostSteps, ConvergeUnderArkode) {
  EXPECT_GT(observed_order(arkode_step), 4.7);
}

TEST(HostSteps, AgreeWithTarnsOwnOnDryLandWithASink) {
  Parameters p = rough_flow();
  p.physics.manning = 0; // Tarn's own stages take stiff friction implicitly.
  p.time.cfl = 0.4;
  Water own(Square(4), p, 5), hosted(Square(4), p, 5);
  Vector u = hosted.unknowns();
  for (Water *water : {&own, &hosted})
    water->set_mass_source(at_points(own, [](double x, double) { return -0.2 * x; }));
  for (int n = 0; n < 30; ++n) {
    const double time = own.time(), dt = own.step();
    runge_kutta(TimeStepping::SSP_THIRD_ORDER)(hosted, time, dt, u);
    hosted.post_step(own.time(), dt, u);
  }
  EXPECT_LT(greatest_difference(own.source_volumes(), hosted.source_volumes()), 1e-12);
  hosted.set_unknowns(own.time(), u);
  EXPECT_LT(greatest_difference(own.state().values(Quantity::depth),
                                hosted.state().values(Quantity::depth)),
            1e-9);
}

TEST(HostSteps, FeelFrictionLikeTarnsOwn) {
  Parameters p = rough_flow();
  p.time.cfl = 0.3;
  Water own(Square(4), p, 5), hosted(Square(4), p, 5);
  Vector u = hosted.unknowns();
  for (int n = 0; n < 60; ++n) {
    const double time = own.time(), dt = own.step();
    runge_kutta(TimeStepping::SSP_THIRD_ORDER)(hosted, time, dt, u);
    hosted.post_step(own.time(), dt, u);
  }
  hosted.set_unknowns(own.time(), u);
  EXPECT_LT(greatest_difference(own.state().values(Quantity::depth),
                                hosted.state().values(Quantity::depth)),
            1e-3);
}

TEST(HostSteps, SlowAStreamAsManningsLawSays) {
  Parameters p;
  p.physics.manning = 0.05;
  p.initial_state.depth = 0.3;
  p.initial_state.discharge[0] = 0.5;
  p.boundaries = {"periodic", "periodic", "periodic", "periodic"};
  Water water(Square(4), p);
  Vector u = water.unknowns();
  const double dt = 0.01, drag = 9.81 * 0.05 * 0.05 / std::pow(0.3, 7.0 / 3);
  for (int n = 0; n < 50; ++n) {
    runge_kutta(TimeStepping::RK_CLASSIC_FOURTH_ORDER)(water, n * dt, dt, u);
    water.post_step((n + 1) * dt, dt, u);
  }
  water.set_unknowns(50 * dt, u);
  for (const auto &[point, discharge] : everywhere(water, Quantity::discharge_x))
    EXPECT_NEAR(discharge, 0.5 / (1 + drag * 0.5 * 50 * dt), 1e-8);
}

TEST(HostSteps, NeedDoublePrecision) {
  Parameters p = smooth_flow();
  p.scheme.precision = Precision::single;
  EXPECT_REFUSED(Water(Square(4), p).unknowns(), "holds only doubles");
}

TEST(OwnSteps, ARestoredStateRepeatsItsSteps) {
  Water water(Square(4), rough_flow(), 4);
  water.advance_to(0.1);
  const Water::Saved saved = water.save();
  water.advance_to(0.3);
  const auto expected = everywhere(water, Quantity::surface);
  const double added = water.volume_added();

  water.displace_bed(at_points(water, [](double x, double y) { return 0.1 * x * y; }));
  water.set_mass_source(at_points(water, [](double, double) { return 0.5; }));
  water.advance_to(0.4);
  water.restore(saved);
  EXPECT_EQ(water.time(), 0.1);
  water.advance_to(0.3);
  EXPECT_EQ(everywhere(water, Quantity::surface), expected);
  EXPECT_EQ(water.volume_added(), added);
  EXPECT_REFUSED(water.advance_to(0.2), "restore a saved state");
}

/// The same on every rank, and empty.
std::string fresh_folder(const std::string &name) {
  const std::filesystem::path folder = std::filesystem::absolute("host_results") / name;
  if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
    std::filesystem::remove_all(folder);
  MPI_Barrier(MPI_COMM_WORLD);
  return folder;
}

TEST(Checkpoint, CarriesWhatTheHostHasSetToAnotherMesh) {
  Parameters p = rough_flow();
  p.output.directory = fresh_folder("checkpoint");
  p.checkpoint.interval = 0.04;
  Water first(Square(4), p, 4);
  EXPECT_FALSE(first.resume_output());
  first.set_mass_source(at_points(first, [](double x, double y) { return 0.1 * x * y; }));
  first.displace_bed(at_points(first, [](double x, double) { return 0.01 * x; }));
  EXPECT_FALSE(first.checkpoint_is_due());
  first.advance_to(0.05);
  EXPECT_TRUE(first.checkpoint_is_due());
  first.write_checkpoint();
  first.advance_to(0.1);
  first.end_output();

  Water second(Square(16), p);
  EXPECT_TRUE(second.resume_output());
  EXPECT_EQ(second.time(), 0.05);
  second.advance_to(0.1);
  EXPECT_EQ(everywhere(second, Quantity::surface), everywhere(first, Quantity::surface));
}

TEST(HostSteps, CanMeetTheOutputTimes) {
  struct Diary : Observer {
    void snapshot(const State & /*state*/, double time) override { times.push_back(time); }
    std::vector<double> times;
  };
  const auto diary = std::make_shared<Diary>();
  Parameters p = simple_wave();
  p.output.directory = fresh_folder("times");
  p.output.interval = 0.1;
  p.output.times = {0.15};
  p.output.observer_objects = {diary};
  Water water(Square(4), p, 2);
  water.begin_output();
  Vector u = water.unknowns();
  for (double t = 0; t < 0.3;) {
    const double next = std::min(t + water.stable_step(t, u), water.next_output_time());
    runge_kutta(TimeStepping::SSP_THIRD_ORDER)(water, t, next - t, u);
    water.post_step(next, next - t, u);
    water.set_unknowns(t = next, u);
  }
  EXPECT_EQ(diary->times, (std::vector{0.0, 0.1, 0.15, 0.2, 0.3}));
  EXPECT_EQ(Water(Square(4), simple_wave()).next_output_time(), INFINITY);
}

TEST(HostsException, ComesBackAsItself) {
  struct Own {}; // not even a std::exception
  struct Brittle : Source, Function<2>, Observer {
    static void fail_if(bool condition) {
      if (condition && Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
        throw Own();
    }
    void add(const Points & /*points*/, double time, const Rates & /*rates*/) const override {
      fail_if(time > 0.1);
    }
    double value(const Point<2> & /*p*/, unsigned int /*component*/) const override {
      fail_if(get_time() > 0.1);
      return 0.2;
    }
    void after_step(const State & /*state*/, double time) override { fail_if(time > 0.1); }
  };
  for (const int role : {0, 1, 2, 3}) {
    const auto brittle = std::make_shared<Brittle>();
    Parameters p = rough_flow();
    p.output.directory = fresh_folder("exception");
    if (role == 0)
      p.physics.source_objects = {brittle};
    else if (role == 1)
      p.boundaries.west = {"surface", std::shared_ptr<Function<2>>(brittle)};
    else if (role == 2)
      p.physics.rain = std::shared_ptr<Function<2>>(brittle);
    else
      p.output.observer_objects = {brittle};
    Water water(Square(4), p, 2);
    water.begin_output();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      EXPECT_THROW(water.advance_to(1), Own) << role;
    else
      EXPECT_THROW(water.advance_to(1), RunError) << role;
  }
}

TEST(Observer, ThatFailsOnOneRankStopsAll) {
  struct Failing : Observer {
    void after_step(const State &state, double time) override {
      if (time > 0 && Utilities::MPI::this_mpi_process(state.communicator()) == 1)
        throw std::runtime_error("out of ink");
    }
  };
  Parameters p = rough_flow();
  p.output.directory = fresh_folder("observer");
  p.output.observer_objects = {std::make_shared<Failing>()};
  Water water(Square(4), p, 2);
  water.begin_output();
  EXPECT_THROW(water.step(), RunError);
}

} // namespace
} // namespace tarn::test
