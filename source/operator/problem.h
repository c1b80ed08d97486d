#pragma once

#include "grid/triangulation.h"
#include "input/field_reader.h"
#include "kernel/kernel.h"
#include "operator/standard_boundaries.h"

#include <tarn/parameters.h>

namespace tarn {

/// The parameters of a case, opened and checked against each other.
struct Problem {
  /// Throws an InputError. It does not communicate.
  explicit Problem(Parameters given, const std::optional<HostDomain> &host = {});
  Problem(const Problem &) = delete;
  Problem &operator=(const Problem &) = delete;

  /// The condition on the boundary face on `side` of `point`.
  const Boundary &boundary(const Grid &grid, const Index &point, int side) const;

  bool bed_moves() const { return bed && bed.field->depends_on_time(); }

  const Parameters parameters;
  FieldReader reader;
  Lattice lattice;
  KernelSettings scheme;
  KeyedField bed, manning;
  KeyedField surface, depth;
  std::array<KeyedField, 2> discharge, velocity;
  FlowFields exact;
  std::array<bool, 2> periodic = {false, false};
  std::vector<std::shared_ptr<Source>> sources;

private:
  void read_initial_state();
  void read_boundaries();
  std::shared_ptr<const Boundary> read_boundary(const std::string &key,
                                                const BoundaryCondition &condition) const;

  std::array<std::shared_ptr<const Boundary>, 4> sides;
  std::map<unsigned int, std::shared_ptr<const Boundary>> by_id;
  std::shared_ptr<const Boundary> wall;
};

} // namespace tarn
