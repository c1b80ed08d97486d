#pragma once

#include "physics/forcing.h"

namespace tarn {

/// Rain, the Coriolis force, wind stress and air pressure: those that the case sets.
std::vector<std::shared_ptr<Forcing>> make_weather(const FieldReader &reader,
                                                   const Lattice &lattice);

} // namespace tarn
