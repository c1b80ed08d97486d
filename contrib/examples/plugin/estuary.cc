// A plugin library, with one plugin of each kind. It has no main(): the tarn executable, or any
// host, loads it because estuary.prm names it in the key Plugins. After building,
//
//   tarn check build/estuary.prm    lists the plugins and their parameters
//   tarn build/estuary.prm          runs the case

#include <tarn/plugins.h>

#include <deal.II/base/function.h>
#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <iostream>

namespace {

// A field is any scalar dealii::Function. Tarn finds its derivatives by itself.
class Channel : public dealii::Function<2> {
public:
  explicit Channel(const tarn::PluginSetup &setup)
      : depth(setup.number("depth")), width(setup.number("width")) {}

  double value(const dealii::Point<2> &p, unsigned int /*component*/) const override {
    return -1 - (depth - 1) * std::exp(-std::pow(2 * p[1] / width, 2));
  }

private:
  double depth, width;
};

// A boundary says what the water is on a face, given the water that arrives from inside. This one
// pumps: it sets the inflow, and takes the level from inside.
class Pump : public tarn::FaceBoundary {
public:
  explicit Pump(const tarn::PluginSetup &setup) : discharge(setup.field("discharge")) {}

  State on_face(const tarn::BoundaryFace &face, const State &inside, double time) const override {
    const double depth = std::max(inside.depth, face.dry_depth);
    return {inside.surface, inside.depth, discharge(face.position, time) / depth, 0};
  }

private:
  tarn::PluginSetup::FieldValues discharge;
};

// A source works on a row of points at a time, in a loop that the compiler can vectorise.
class Evaporation : public tarn::Source {
public:
  explicit Evaporation(const tarn::PluginSetup &setup) : rate(setup.number("rate")) {}

  void add(const Points &points, double /*time*/, const Rates &rates) const override {
    for (int i = 0; i < points.count; ++i)
      rates.depth[i] -= rate;
  }

private:
  double rate;
};

// An observer sees this rank's points. All ranks call it together, so it can reduce over them.
class FastestWater : public tarn::Observer {
public:
  void after_step(const tarn::State &state, double /*time*/) override {
    for (const double velocity : state.values(tarn::Quantity::velocity_x))
      fastest = std::max(fastest, std::abs(velocity));
  }

  void finish(const tarn::State &state, double /*time*/) override {
    fastest = dealii::Utilities::MPI::max(fastest, state.communicator());
    if (dealii::Utilities::MPI::this_mpi_process(state.communicator()) == 0)
      std::cout << "fastest water: " << fastest << std::endl;
  }

private:
  double fastest = 0;
};

} // namespace

// Each plugin is registered here and nowhere else: its name, its description, and each parameter's
// name, default and meaning.
void tarn_add_plugins(tarn::Plugins &plugins) {
  plugins.add<Channel>("channel", "A shipping channel along y = 0, in flats 1 m deep.",
                       {{"depth", "3", "At the middle, in m."}, {"width", "", "In m."}});
  plugins.add<Pump>("pump", "Pumps water in.", {{"discharge", "", "In m^2/s, a field."}});
  plugins.add<Evaporation>("evaporation", "Takes water off the surface.",
                           {{"rate", "1e-7", "In m/s."}});
  plugins.add<FastestWater>("fastest water", "Prints the greatest speed along x.");
}
