#pragma once

#include "input/field_reader.h"

#include <tarn/plugins.h>

namespace tarn {

/// The surface and the discharges.
using FlowFields = std::array<KeyedField, 3>;

/// `exact` and `lattice` are read only when an exact boundary is made.
void add_standard_boundaries(Plugins &plugins, const FlowFields &exact, const Lattice &lattice);

} // namespace tarn
