#include "case/bindings.h"
#include "processes/catalogue.h"
#include "processes/wave_pressure.h"

#include <fmt/format.h>

namespace tarn {
namespace {

constexpr const char *equations_key = "Physics/Equations";

/// Turns the shallow water equations into those of Green and Naghdi, by Strang's splitting: the
/// force of the waves' pressure acts for half a step before each step, and for half a step after
/// it.
class Dispersion final : public GridProcess {
public:
  explicit Dispersion(const Sides &sides) : sides(sides) { name = "dispersion"; }

  void declare(Fields &fields) override {
    level = &ProcessGrid::of(fields);
    waves.emplace(*level, sides);
    pushed = 0;
  }

  void meet(GridProcess *next) override {
    finer = static_cast<Dispersion *>(next);
    if (finer != nullptr)
      finer->waves->rim.emplace(finer->level->grid, level->grid, sides.periodic);
  }

  std::optional<double> even_supply() const override { return 0; }

  /// A step of no length follows each change from outside. One that is repeated comes here again.
  void begin_step(const Step &step) override {
    const double dt = step.end - step.start;
    if (dt == 0)
      return waves->note_bed();
    if (last_dt == 0 && pushed == 0) {
      waves->settle(rim_values(step.start));
      require_finite(step.start);
    }
    if (finer != nullptr)
      finer->read_coarser(*this, 0, step.start);
    unit_step = GridStep::of(step).longest;
    waves->push(dt / 2 - std::exchange(pushed, dt / 2));
  }

  void abandon_step(double /*time*/) override {
    if (pushed != 0)
      waves->push(-std::exchange(pushed, 0.0));
  }

  void end_step(const Step &step) override {
    const double dt = step.end - step.start;
    pushed = 0;
    waves->advance(dt, last_dt, unit_step, rim_values(step.end));
    last_dt = dt;
    require_finite(step.end);
    waves->push(dt / 2);
    if (finer != nullptr)
      finer->read_coarser(*this, 1, step.end);
  }

  void persist(Memory &memory) override {
    waves->use_arrays();
    std::vector<double> steps = {last_dt};
    memory.keep("last step", steps);
    last_dt = steps.at(0);
  }

  void check_host_steps() const override {
    throw InputError(equations_key,
                     "only Tarn's own steps follow the waves' pressure. Use advance_to, or "
                     "the shallow water equations.");
  }

private:
  /// What the coarser level had at the start or the end of its step.
  struct Reading {
    double time = 0;
    WavePressure::RimValues values;
  };

  void read_coarser(const Dispersion &from, int end, double time) {
    const WavePressure &coarse = *from.waves;
    const ParentRim &rim = *waves->rim;
    readings[end] = {
        time,
        {rim.interpolate(coarse.pressure.values),
         {},
         {rim.interpolate(coarse.force[0]->values), rim.interpolate(coarse.force[1]->values)}}};
  }

  WavePressure::RimValues rim_values(double time) const {
    WavePressure::RimValues now = readings[0].values;
    const auto &[end, later] = readings[1];
    const double length = end - readings[0].time, share = (time - readings[0].time) / length;
    for (std::size_t n = 0; n < now.pressure.size(); ++n) {
      now.rate.push_back((later.pressure[n] - now.pressure[n]) / length);
      now.pressure[n] += share * (later.pressure[n] - now.pressure[n]);
      for (int a = 0; a < 2; ++a)
        now.force[a][n] += share * (later.force[a][n] - now.force[a][n]);
    }
    return now;
  }

  void require_finite(double time) const {
    if (const std::optional<Position> place = waves->find_fault())
      throw RunError(fmt::format(
          "the waves' pressure is no longer finite at t = {:.8g} s, {}. Check the bed and the "
          "boundaries there, or set {} to shallow water.",
          time, level->grid.lattice().describe(*place), equations_key));
  }

  const Sides &sides;
  ProcessGrid *level = nullptr;
  Dispersion *finer = nullptr;
  std::optional<WavePressure> waves;
  std::array<Reading, 2> readings;
  double last_dt = 0, unit_step = 0;
  double pushed = 0; // how long the force has acted in this step
};

} // namespace

void register_dispersion(ProcessCatalogue &catalogue) {
  catalogue.keys.push_back(
      {"Physics", "Equations",
       bind::choice(catalogue.parameters.physics.equations,
                    bind::Names<Equations>{{Equations::shallow_water, "shallow water"},
                                           {Equations::green_naghdi, "green-naghdi"}}),
       "shallow water | green-naghdi. The second lets waves disperse that are shorter than about "
       "twenty depths."});
  catalogue.add([](ProcessSetup &setup) {
    if (setup.reader.parameters().physics.equations == Equations::green_naghdi)
      setup.add<Dispersion>(setup.sides);
  });
}

} // namespace tarn
