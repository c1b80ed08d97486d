// A plugin with a state: fine sediment that the water carries, that settles and raises the bed, and
// that a fast flow picks up again. After building,
//
//   tarn build/sediment.prm    silts up a basin in a channel
//
// Tarn keeps the two fields. So the process runs on any number of ranks, resumes from a checkpoint
// and shows in the results, and this file says nothing of any of that.

#include <tarn/exceptions.h>
#include <tarn/plugins.h>

#include <algorithm>
#include <cmath>

namespace {

class Sediment : public tarn::Process {
public:
  explicit Sediment(const tarn::PluginSetup &setup)
      : initial(setup.text("initial")), inflow(setup.text("inflow")),
        settling_velocity(setup.number("settling")), erodibility(setup.number("erodibility")),
        critical_stress(setup.number("critical stress")), packing(1 - setup.number("porosity")) {
    if (settling_velocity < 0 || erodibility < 0 || critical_stress <= 0 || packing <= 0)
      throw tarn::InputError("no sediment is like that. Give rates of 0 or more, a positive "
                             "critical stress and a porosity below 1.");
  }

  void declare(Fields &fields) override {
    using Kind = Declaration::Kind;
    suspended = &fields.add({"suspended", "1", "Volume of grains in a volume of water",
                             Kind::carried, initial, inflow});
    deposit = &fields.add({"deposit", "m", "Thickness of the deposit", Kind::bed_change});
  }

  // The water has carried the grains already. What is left is their exchange with the bed.
  void end_step(const Step &step) override {
    const double dt = step.end - step.start;
    const Values depth = step.water.values(tarn::Quantity::depth),
                 stress_x = step.water.values(tarn::Quantity::shear_stress_x),
                 stress_y = step.water.values(tarn::Quantity::shear_stress_y);
    for (std::size_t p = 0; p < depth.size(); ++p) {
      if (depth[p] <= 0)
        continue;
      double &concentration = (*suspended)[p], &thickness = (*deposit)[p];

      // This solves h dc/dt = -w c exactly, so that a thin film loses no more than it has.
      const double settled =
          -depth[p] * concentration * std::expm1(-settling_velocity * dt / depth[p]);
      // Erosion grows with the stress beyond a critical one (Partheniades 1965). The ground under
      // the deposit is firm, and a film cannot hold more grains than the bed does.
      const double excess = std::hypot(stress_x[p], stress_y[p]) / critical_stress - 1;
      const double eroded = std::max(std::min({erodibility * excess * dt, packing * thickness,
                                               (packing - concentration) * depth[p]}),
                                     0.0);

      concentration += (eroded - settled) / depth[p];
      thickness += (settled - eroded) / packing;
    }
  }

private:
  tarn::Field initial, inflow;
  double settling_velocity, erodibility, critical_stress;
  double packing; // the share of grains in the deposit
  Values *suspended = nullptr, *deposit = nullptr;
};

} // namespace

void tarn_add_plugins(tarn::Plugins &plugins) {
  plugins.add<Sediment>("sediment", "Settles out of the water, and raises the bed.",
                        {{"settling", "", "The velocity at which grains sink, in m/s."},
                         {"initial", "0", "The concentration by volume at the start, a field."},
                         {"inflow", "0", "That of the water from the boundaries, a field."},
                         {"porosity", "0.4", "That of the deposit."},
                         {"erodibility", "1e-6", "In m/s, at twice the critical stress."},
                         {"critical stress", "1", "Below it the deposit rests, in Pa."}});
}
