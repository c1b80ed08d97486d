#pragma once

#include <tarn/parameters.h>

namespace tarn {

/// The one of the three keys for friction that a case sets.
class FrictionLaw {
public:
  /// Throws an InputError if it sets two.
  explicit FrictionLaw(const Parameters &parameters);

  bool is_on() const { return law != Law::none; }
  bool is_manning() const { return law == Law::manning; }

  /// g n^2, g / C^2 or f / 8. A value that the law cannot have gives NaN.
  double coefficient(double value) const;

  std::string key; // empty without friction

private:
  enum class Law { none, manning, chezy, darcy_weisbach };
  Law law = Law::none;
  double gravity;
};

} // namespace tarn
