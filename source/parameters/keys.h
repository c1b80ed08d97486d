#pragma once

#include "case/key.h"

namespace tarn {

/// Returns every key, in the order of the manual. Processes declare their own.
std::vector<Key> keys_of(Parameters &parameters);

std::string name_of(Precision precision);
std::string name_of(Integrator integrator);

} // namespace tarn
