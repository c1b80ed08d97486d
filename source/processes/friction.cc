#include "case/friction_law.h"
#include "fields/slope.h"
#include "processes/catalogue.h"

#include <fmt/core.h>

namespace tarn {
namespace {

/// Turns the roughness of the bed into the coefficient that the kernel and the boundaries apply.
class BedFriction final : public GridProcess {
public:
  BedFriction(FrictionLaw law, KeyedField roughness, const Lattice &lattice)
      : law(std::move(law)), roughness(std::move(roughness)), lattice(lattice) {}

  void declare(Fields &fields) override {
    ProcessGrid::of(fields).set_friction(
        {[this](const Position &at) { return coefficient(at); },
         [this](const Position &at, double value) { return slopes(at, value); }, roughness});
  }

  std::optional<double> even_supply() const override { return 0; }

private:
  double coefficient(const Position &position) const {
    const double value = roughness.checked(position, 0, lattice), result = law.coefficient(value);
    if (std::isnan(value))
      throw InputError(roughness.key, "the roughness is missing at " + lattice.describe(position) +
                                          ". Add a value for such places after a semicolon.");
    if (std::isnan(result))
      throw InputError(roughness.key,
                       fmt::format("the roughness is {} at {}. Give a positive value.",
                                   value < 0 ? "negative" : "infinite",
                                   lattice.describe(position)));
    return result;
  }

  std::array<double, 2> slopes(const Position &position, double value) const {
    const Profile f = [&](const Position &p) { return law.coefficient(roughness(p, 0)); };
    const auto kind = roughness.is_sampled() ? Differences::limited : Differences::pointwise;
    std::array<double, 2> result = {0, 0};
    for (int a = 0; value > 0 && a < lattice.dim; ++a)
      result[a] = std::clamp(slope_of(f, kind, lattice, position, value, a) / value, -2.0, 2.0);
    return result;
  }

  FrictionLaw law;
  KeyedField roughness;
  Lattice lattice;
};

} // namespace

void register_friction(ProcessCatalogue &catalogue) {
  Parameters::Physics &physics = catalogue.parameters.physics;
  // American tables list the same numbers, and put the feet into the formula.
  const Measure manning = {
      "s/m^(1/3)",
      {-HUGE_VAL, 1,
       "Rivers have 0.01 to 0.2, and sheet flow up to 0.8. If these are classes of land cover, "
       "give each its roughness with \", classes=TABLE\"; for Strickler's coefficient k, give "
       "1/k."},
      {{"s/ft^(1/3)", 1}},
      {{"m^(1/3)/s", "That is Strickler's coefficient k. Give 1/k, or add \", scale=1\" if the "
                     "values are Manning's."}}};
  const Measure chezy = {
      "m^(1/2)/s",
      {2, HUGE_VAL, "Rivers have 10 to 90. For Manning's roughness, set Physics/Manning."}};
  const Measure darcy = {
      "m/m", {-HUGE_VAL, 10, "Rivers have 0.01 to 1. For Chezy's coefficient, set Physics/Chezy."}};
  const std::array keys = {
      catalogue.add_key("Physics", "Manning", physics.manning, manning,
                        "Manning's roughness in s/m^(1/3). A field."),
      catalogue.add_key("Physics", "Chezy", physics.chezy, chezy,
                        "Chezy's coefficient in m^(1/2)/s, instead of Manning. A field."),
      catalogue.add_key("Physics", "Darcy-Weisbach", physics.darcy_weisbach, darcy,
                        "The friction factor f, instead of Manning. A field.")};
  catalogue.add([keys](ProcessSetup &setup) {
    const FrictionLaw law(setup.reader.parameters());
    for (const Key &key : keys)
      if (key.full_name() == law.key)
        setup.add<BedFriction>(law, setup.reader.read_steady(key), setup.reader.domain());
  });
}

} // namespace tarn
