#pragma once

// Where a host's cell and the water's cells overlap, seen from above.

#include "grid/lattice.h"

#include <vector>

namespace tarn {

/// A convex polygon, with its corners in order.
using Footprint = std::vector<Position>;

/// Takes the corners in any order. In 1D it is a strip of width 1.
Footprint footprint_of(std::vector<Position> corners, int dim);

/// Returns the part that lies in the lattice's cell at `point`, unless that is round-off.
Footprint overlap_with(const Footprint &footprint, const Lattice &lattice, const Index &point);

bool is_upright_rectangle(const Footprint &footprint);

struct Node {
  Position position;
  double weight;
};

/// Appends a quadrature over the polygon, from one on the unit square.
void append_nodes(const Footprint &footprint, const std::vector<Node> &unit_square,
                  std::vector<Node> &nodes);

} // namespace tarn
