#pragma once

#include <tarn/choices.h>
#include <tarn/parameters.h>

#include <vector>

namespace tarn {

/// An explicit Runge-Kutta method.
struct ButcherTable {
  /// Exact in any precision.
  struct Fraction {
    double numerator, denominator = 1;
  };

  /// The rows of the matrix from the second stage on, then the weights.
  std::vector<std::vector<Fraction>> rows;

  // CFL numbers of `hweno`, or of `muscl` for ssprk2; doc/verification.md has the measurements.
  double default_cfl;
  double stable_cfl; // above it, noise grows
};

const ButcherTable &butcher_table(Integrator integrator);

/// One stage, as u[i+1] = u[0] + sum of weight * (u[m] - u[0]) + rate_weight * dt * F(u[i]).
/// Earlier rates are recovered from earlier stage values, so a sweep writes only one vector.
template <typename Number>
struct Stage {
  struct Term {
    int value; // m
    Number weight;
  };

  std::vector<Term> terms;
  Number rate_weight;
  double time;        // of u[i], as a share of the step
  double flux_weight; // the share of F(u[i]) in the whole step
  int result;         // the register of u[i+1]; register 0 holds u[0] and is never written
};

template <typename Number>
std::vector<Stage<Number>> plan_stages(const ButcherTable &table);

/// The integrator and CFL number for the keys that were given, and the best for those that were
/// not.
struct StepPolicy {
  /// `rough` says whether the case starts with a jump, or has land that is dry or nearly so.
  /// Blocks explains `has_inner_openings`.
  StepPolicy(const Parameters &parameters, bool rough, bool has_inner_openings = false);

  Integrator integrator;
  double cfl;
  /// Whether the axes' rates add as the sides of a right triangle, as those of a gravity wave do.
  /// A CFL number that is given keeps the plain sum.
  bool adds_squares;
};

} // namespace tarn
