#pragma once

#include "time/runge_kutta.h"

#include <array>

namespace tarn {

/// The water within a step, as a polynomial in the share s of the step:
///   start + s * change + (s^2 - s) * term 2 + (s^3 - s) * term 3 + ...
/// Its terms are sums of the stage values, so it costs no evaluation of the rates.
class DenseOutput {
public:
  static constexpr int max_terms = 5;
  using Weights = std::array<double, max_terms>;

  static const DenseOutput &of(Integrator integrator);
  explicit DenseOutput(const ButcherTable &table);

  /// Returns the weights of a coarser step's terms in the input of a stage of this integrator. Its
  /// step starts at the share `start` of the coarser one, and lasts the share `length`. The input
  /// of a stage is not the water at that stage's time, and taking it for that would cost the order
  /// (McCorquodale and Colella 2011, doi:10.2140/camcos.2011.6.1).
  Weights weights_in_stage(int stage, double start, double length) const;

  int n_stages, n_terms;
  /// For each stage's input, and last for the result, the weight in each term from the third on of
  /// its difference from the start.
  std::vector<Weights> shares;

private:
  /// For each of those, the factors of the derivatives in its Taylor series.
  std::vector<Weights> taylor;
};

} // namespace tarn
