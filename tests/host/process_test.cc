// A user's Process, through the public headers alone.

#include "host.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace tarn::test {
namespace {

using Kind = Process::Declaration::Kind;

Parameters with_process(Parameters p, const std::shared_ptr<Process> &process) {
  p.plugins.add(
      {"own", "", {}, Plugins::Factory<std::shared_ptr<Process>>([=](const PluginSetup &) {
         return process;
       })});
  p.physics.sources = "own";
  return p;
}

Parameters still_lake() {
  Parameters p;
  p.initial_state.depth = 1;
  return p;
}

/// Snow that melts at a rate in proportion to what is left.
struct Snow : Process {
  explicit Snow(Field initial) : initial(std::move(initial)) {}

  void declare(Fields &fields) override {
    snow = &fields.add({"snow", "m", "", Kind::stationary, initial});
  }
  void add_rates(const Row &row, const Source::Rates &rates) const override {
    const double *left = row.values(*snow);
    for (int i = 0; i < row.count; ++i)
      rates.depth[i] += rate * left[i];
  }
  void end_step(const Step &step) override {
    for (double &left : *snow)
      left -= rate * (step.end - step.start) * left;
    melting_time[0] += step.end - step.start;
  }
  void persist(Memory &memory) override { memory.keep("melting time", melting_time); }

  Field initial;
  double rate = 2;
  Values *snow = nullptr;
  std::vector<double> melting_time = {0};
};

TEST(Process, MeltsSnowIntoTheVolumeThatDecayGives) {
  const auto snow = std::make_shared<Snow>("0.2*x");
  Water water(Square(4), with_process(still_lake(), snow), 8);
  water.advance_to(0.5);
  EXPECT_NEAR(water.volume() - 1, 0.1 * (1 - std::exp(-1.0)), 4e-4);
  EXPECT_NEAR(water.volume() - 1, water.volume_added(), 1e-14);
  EXPECT_NEAR(snow->melting_time[0], 0.5, 1e-14);
}

TEST(Process, ReadsItsFieldAcrossRanksAndAtOpenSidesAsAFormulaWould) {
  const auto snow = std::make_shared<Snow>("0.01*(1 + sin(7*x)*cos(5*y))");
  Parameters p = rough_flow();
  p.boundaries.south = p.boundaries.north = "periodic";
  Water melted(Square(4), with_process(p, snow), 6);
  p.physics.rain = "2*(0.01*(1 + sin(7*x)*cos(5*y)))";
  Water rained(Square(4), p, 6);
  melted.step();
  rained.step();
  EXPECT_EQ(everywhere(melted, Quantity::depth), everywhere(rained, Quantity::depth));
  EXPECT_EQ(everywhere(melted, Quantity::discharge_y), everywhere(rained, Quantity::discharge_y));
}

TEST(Process, GoesBackWithASavedState) {
  const auto snow = std::make_shared<Snow>("0.05*y");
  Water water(Square(4), with_process(rough_flow(), snow), 4);
  water.advance_to(0.1);
  const Water::Saved saved = water.save();
  water.advance_to(0.3);
  const auto first = everywhere(water, Quantity::depth);
  for (int again = 0; again < 2; ++again) {
    water.restore(saved);
    EXPECT_NEAR(snow->melting_time[0], 0.1, 1e-15);
    water.advance_to(0.3);
    EXPECT_EQ(everywhere(water, Quantity::depth), first);
  }
}

TEST(Process, HasItsConcentrationCarriedAsTheTracerIs) {
  struct Dye : Process {
    void declare(Fields &fields) override {
      dye = &fields.add({"dye", "1", "", Kind::carried, "2*x", "2*(1 + t)", 6});
    }
    Values *dye = nullptr;
  };
  const auto process = std::make_shared<Dye>();
  Parameters p = with_process(rough_flow(), process);
  p.physics.rain = 0.01;
  p.tracer = {"x", "1 + t", 3};
  Water water(Square(4), p, 4);
  water.advance_to(0.3);
  std::vector<double> twice = water.state().values(Quantity::tracer);
  for (double &value : twice)
    value *= 2;
  EXPECT_LT(greatest_difference(*process->dye, twice), 1e-12);
}

struct Faulty : Process {
  void declare(Fields &fields) override { field = &fields.add(declaration); }
  void end_step(const Step &step) override {
    if (Utilities::MPI::this_mpi_process(step.water.communicator()) == 1)
      fault(*field);
  }

  Declaration declaration = {"silt"};
  std::function<void(Values &)> fault = [](Values &) {};
  Values *field = nullptr;
};

TEST(Process, ThatDeclaresNonsenseIsRefused) {
  const auto process = std::make_shared<Faulty>();
  const auto make = [&] { const Water water(Square(4), with_process(still_lake(), process)); };
  for (const char *name : {"depth", "a,b", "", "2d", "<b>"}) {
    process->declaration.name = name;
    EXPECT_REFUSED(make(), "Physics/Sources");
  }
  process->declaration = {"silt", "m", "", Kind::bed_change, 0.1};
  EXPECT_REFUSED(make(), "must start at 0");
  process->declaration = {"silt"};
  Water water(Square(4), with_process(still_lake(), process));
  EXPECT_REFUSED(water.unknowns(), "a state of its own");
}

TEST(Process, ThatFailsOnOneRankStopsAll) {
  const auto process = std::make_shared<Faulty>();
  const auto message = [&](const std::function<void(Process::Values &)> &fault) {
    process->fault = fault;
    try {
      Water(Square(4), with_process(still_lake(), process)).step();
    } catch (const RunError &error) {
      return std::string(error.what());
    }
    return std::string();
  };
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "silt is no longer finite at t = ",
                      message([](Process::Values &field) { field[0] = NAN; }));
  EXPECT_PRED_FORMAT2(testing::IsSubstring, "resized its field silt",
                      message([](Process::Values &field) { field.clear(); }));
  EXPECT_EQ(message([](Process::Values &) { throw std::runtime_error("no sand"); }), "no sand");
}

TEST(Parameters, RefuseAFieldOfNoKey) {
  for (const char *key : {"Physics/Snow", "Physics/Rain"}) {
    Parameters p = still_lake();
    p.other_fields[key] = 1;
    EXPECT_REFUSED(Water(Square(4), p), key);
  }
}

} // namespace
} // namespace tarn::test
