#pragma once

#include "text/text.h"

#include <tarn/exceptions.h>
#include <tarn/parameters.h>

#include <cmath>
#include <tuple>

namespace tarn {

/// The one of the three keys for friction that a case sets.
class FrictionLaw {
public:
  /// Throws an InputError if it sets two.
  explicit FrictionLaw(const Parameters &parameters) : gravity(parameters.physics.gravity) {
    const Parameters::Physics &physics = parameters.physics;
    for (const auto &[kind, name, given] :
         {std::tuple(Law::manning, "Physics/Manning", physics.manning),
          std::tuple(Law::chezy, "Physics/Chezy", physics.chezy),
          std::tuple(Law::darcy_weisbach, "Physics/Darcy-Weisbach", physics.darcy_weisbach)}) {
      const bool is_zero = given.text() != nullptr && to_number(trim(*given.text())) == 0.0;
      if ((given.text() != nullptr && trim(*given.text()).empty()) ||
          (is_zero && kind != Law::chezy))
        continue;
      if (is_on())
        throw InputError(name, key + " is set too. Keep one law of friction.");
      law = kind;
      key = name;
    }
  }

  bool is_on() const { return law != Law::none; }
  bool is_manning() const { return law == Law::manning; }

  /// Returns g n^2, g / C^2 or f / 8. A value that the law cannot have gives NaN.
  double coefficient(double value) const {
    if (law == Law::chezy)
      return value > 0 ? gravity / (value * value) : NAN;
    return value < 0 ? NAN : law == Law::manning ? gravity * value * value : value / 8;
  }

  std::string key; // empty without friction

private:
  enum class Law { none, manning, chezy, darcy_weisbach };
  Law law = Law::none;
  double gravity;
};

} // namespace tarn
