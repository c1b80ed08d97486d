#pragma once

// All that the rest of Tarn knows of each spatial scheme. A new one starts with a row here.

#include <tarn/choices.h>

#include <array>

namespace tarn {

/// The function of scheme/ that computes a face.
enum class Flux { adaptive_hermite, classic_hermite, classic_weno, hydrostatic };

/// When the limiter rebuilds the slopes. A scheme without a limiter carries no slopes.
enum class Limiting { never, after_step, in_each_stage };

struct SchemeTraits {
  Method choice;
  const char *name;
  Flux flux;
  int halo_width; // the layers of points that it reads beyond a block
  Limiting limiting;
  /// It follows its paper to the letter: one datum, a global splitting speed and no dry land.
  bool is_classic;
  /// The default integrators. The error in space dominates at a shore or a bore, and only a strong
  /// stability preserving method avoids overshoots there.
  Integrator for_smooth_flow, for_rough_flow;
  double cfl; // the default, or 0 for that of the integrator

  constexpr bool has_slopes() const { return limiting != Limiting::never; }
  /// Such a step reads the corners of a halo.
  constexpr bool has_one_stage_step() const { return for_rough_flow == Integrator::hancock; }
};

// clang-format off
inline constexpr SchemeTraits
    hweno{Method::hweno, "hweno", Flux::adaptive_hermite, 2, Limiting::after_step,
          false, Integrator::rk5, Integrator::ssprk3, 0},
    hweno_classic{Method::hweno_classic, "hweno classic", Flux::classic_hermite, 2,
                  Limiting::in_each_stage, true, Integrator::ssprk3, Integrator::ssprk3, 0.6},
    weno_classic{Method::weno_classic, "weno classic", Flux::classic_weno, 3, Limiting::never,
                 true, Integrator::ssprk3, Integrator::ssprk3, 0.6},
    muscl{Method::muscl, "muscl", Flux::hydrostatic, 2, Limiting::never,
          false, Integrator::hancock, Integrator::hancock, 0};
// clang-format on

/// They are in the order of the enumeration.
inline constexpr std::array all_schemes = {&hweno, &hweno_classic, &weno_classic, &muscl};
constexpr int max_halo_width = 3;
constexpr const char *method_key = "Scheme/Method";

constexpr const SchemeTraits &traits_of(Method choice) {
  return *all_schemes.at(static_cast<std::size_t>(choice));
}

} // namespace tarn
