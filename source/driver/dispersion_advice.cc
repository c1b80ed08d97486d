#include "driver/forecast.h"
#include "driver/wave_scales.h"

#include <fmt/format.h>

#include <set>

namespace tarn {
namespace {

enum class DispersionNeed { none, slight, clear };

struct DispersionVerdict {
  DispersionNeed need;
  double kh, way, tau;
};

/// The dispersion time tau and its bounds are those of Glimsdal, Pedersen, Harbitz and Lovholt
/// (2013). However short its way, a wave is 1.6% too fast at twenty depths, and 4% at kh = 0.5.
DispersionVerdict judge_dispersion(const WaveScale &wave, double gravity, double end) {
  const double kh = 2 * M_PI * wave.depth / wave.length;
  const double way = std::min(wave.room, std::sqrt(gravity * wave.depth) * end);
  const double tau = 6 * wave.depth * wave.depth * way / std::pow(wave.length, 3);
  return {tau > 0.1 || kh > 0.5           ? DispersionNeed::clear
          : tau >= 0.01 || kh > M_PI / 10 ? DispersionNeed::slight
                                          : DispersionNeed::none,
          kh, way, tau};
}

std::string dispersion_remedy(DispersionNeed need, bool is_set) {
  if (need == DispersionNeed::none)
    return is_set ? "They do not need the case's green-naghdi." : "They do not need it.";
  return fmt::format("They {} it. {}", need == DispersionNeed::clear ? "need" : "may need",
                     is_set ? "The case has that." : "Add --set Physics/Equations=green-naghdi");
}

} // namespace

std::string advise_dispersion(const Simulation &simulation) {
  const Parameters &parameters = simulation.parameters();
  const bool is_set = parameters.physics.equations == Equations::green_naghdi;
  const WaveScales scales = estimate_wave_scales(simulation);
  const std::set<std::string> others(scales.unknown.begin(), scales.unknown.end());
  const std::string unknown =
      fmt::format("unknown for any waves from {}", fmt::join(others, " or "));
  if (scales.known.empty())
    return (others.empty() ? "no waves show in the initial surface or at the boundaries"
                           : unknown) +
           (is_set ? ". The case has green-naghdi." : "");

  const auto judge = [&](const WaveScale &wave) {
    return judge_dispersion(wave, simulation.problem().scheme.gravity, *parameters.time.end);
  };
  const WaveScale &wave = *std::max_element(
      scales.known.begin(), scales.known.end(), [&](const WaveScale &a, const WaveScale &b) {
        const DispersionVerdict first = judge(a), second = judge(b);
        return first.need != second.need ? first.need < second.need : first.tau < second.tau;
      });
  const auto [need, kh, way, tau] = judge(wave);
  std::string text = fmt::format(
      "the waves of {} are about {:.4g} m long in {:.4g} m of water: kh = {:.3g}, and tau = {:.3g} "
      "after {:.4g} m. {}",
      wave.origin, wave.length, wave.depth, kh, tau, way, dispersion_remedy(need, is_set));
  constexpr const char *next_line = "\n             ";
  if (kh > 4)
    text += fmt::format("{}Beyond kh = 4 they are too short even for green-naghdi.", next_line);
  const int levels = parameters.refinement.levels;
  if (const double cells = std::ldexp(wave.cells, levels); cells < 12)
    text += fmt::format("{}A wavelength has only {:.3g} cells{}. Give it 12 or more.", next_line,
                        cells, levels > 0 ? " of the finest level" : "");
  return others.empty() ? text : text + next_line + "It is " + unknown + ".";
}

} // namespace tarn
