#pragma once

#include "input/field_reader.h"
#include "kernel/kernel.h"
#include "operator/standard_boundaries.h"

#include <tarn/parameters.h>

namespace tarn {

/// The parameters of a case, opened and checked against each other.
struct Problem {
  /// Throws an InputError. It does not communicate.
  explicit Problem(const Parameters &parameters);

  /// The condition on a boundary face that looks towards `side`.
  const Boundary &boundary(int side) const { return *boundaries[side]; }

  Lattice lattice;
  KernelSettings scheme;
  KeyedField bed, manning;
  KeyedField surface, depth;
  std::array<KeyedField, 2> discharge, velocity;
  FlowFields exact;
  std::array<bool, 2> periodic = {false, false};

private:
  KeyedField read(const FieldReader &reader, const std::string &key, const std::string &text,
                  Abscissa unnamed = Abscissa::x) const;
  void read_initial_state(const FieldReader &reader, const Parameters &parameters);
  void read_boundaries(const FieldReader &reader, const Parameters::Boundaries &given);
  std::unique_ptr<Boundary> read_boundary(const FieldReader &reader, const std::string &key,
                                          const std::string &text) const;

  double end_time;
  std::array<std::unique_ptr<Boundary>, 4> boundaries;
};

} // namespace tarn
