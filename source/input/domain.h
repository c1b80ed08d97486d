#pragma once

#include "grid/lattice.h"

#include <tarn/parameters.h>

#include <optional>

namespace tarn {

/// The lattice of the Domain keys, with those left out taken from the bed raster.
Lattice make_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster);

} // namespace tarn
