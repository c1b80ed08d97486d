#pragma once

#include "case/field_reader.h"

namespace tarn {

/// The surface and the discharges.
using FlowFields = std::array<KeyedField, 3>;

/// Registers all of Tarn's own. `exact` and `lattice` are read only when an exact one is made.
void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice);
void add_open_boundaries(Plugins &plugins);
void add_river_boundaries(Plugins &plugins);

} // namespace tarn
