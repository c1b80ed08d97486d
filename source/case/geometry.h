#pragma once

// The keys that say where things are: the domain, gauges and sections.

#include "fields/frame.h"
#include "gis/vector_file.h"

#include <tarn/parameters.h>

#include <optional>

namespace tarn {

/// Takes the corners of the domain from the map's coordinates to the case's metres.
Parameters::Domain in_metres(Parameters::Domain domain, const Frame &frame);

/// Puts the lattice on the sphere, if the keys ask for that. Throws an InputError.
Lattice with_geometry(Lattice lattice, const Parameters::Domain &domain);

/// Returns the lattice of a host's mesh. The Domain keys and the bed raster lend it their exact
/// corners. Keys that disagree with it are an InputError.
Lattice match_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster,
                      Lattice mesh);

/// Returns the lattice of the Domain keys, with those left out taken from the bed raster.
Lattice make_lattice(const Parameters::Domain &domain, const std::optional<Lattice> &raster);

/// The gauges and sections that the keys list, and then those in their files, in the case's metres.
struct OutputPlaces {
  /// All faults are InputErrors.
  OutputPlaces(const Parameters::Output &output, const Frame &frame, int dim);

  std::vector<Place> gauges, sections;
};

} // namespace tarn
