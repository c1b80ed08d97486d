#pragma once

#include "fields/frame.h"

#include <tarn/parameters.h>

#include <optional>

namespace tarn {

/// The keys with their corners, which are on the map, in the case's metres.
Parameters::Domain in_metres(Parameters::Domain domain, const Frame &frame);

/// The lattice of a host's mesh. The Domain keys and the bed raster lend it their exact corners.
/// Keys that disagree with it are an InputError.
Lattice match_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster,
                      Lattice mesh);

/// The lattice of the Domain keys, with those left out taken from the bed raster.
Lattice make_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster);

} // namespace tarn
