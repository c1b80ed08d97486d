#pragma once

#include "case/field_reader.h"
#include "grid/grid.h"

namespace tarn {

/// Knows which condition holds on each face of the boundary.
class Sides {
public:
  /// A condition on the faces of a side whose centres lie in an interval along it.
  struct Stretch {
    std::string key;
    int side;
    double from, to;
    std::shared_ptr<const Boundary> boundary;
    std::string kind = {}; // its name, unless it is an object
  };

  Sides() = default;

  /// `periodic_mesh` says where a host's mesh is periodic. Throws an InputError.
  Sides(const FieldReader &reader, const Lattice &lattice,
        const std::array<bool, 2> &periodic_mesh);

  const Boundary &at(const Grid &grid, const Index &point, int side) const;

  /// Returns whether any condition could drive a wave of a long period.
  bool may_send_tides() const;

  /// On one side, a later one comes before an earlier one.
  std::vector<Stretch> stretches;
  std::map<unsigned int, std::shared_ptr<const Boundary>> by_id;
  /// This holds against the no-data cells that are connected to the domain's edge.
  std::shared_ptr<const Boundary> outline;
  std::array<bool, 2> periodic = {false, false};

private:
  void read_side(const FieldReader &reader, const Lattice &lattice, int side,
                 const BoundaryCondition &condition);

  void read_outline(const FieldReader &reader);

  std::shared_ptr<const Boundary> wall;
};

} // namespace tarn
