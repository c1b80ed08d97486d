#pragma once

#include "grid/lattice.h"

#include <tarn/parameters.h>

#include <optional>

namespace tarn {

/// The lattice of a host's mesh. The Domain keys and the bed raster lend it their exact corners.
/// Keys that disagree with it are an InputError.
Lattice match_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster,
                      Lattice mesh);

/// The lattice of the Domain keys, with those left out taken from the bed raster.
Lattice make_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster);

} // namespace tarn
