#pragma once

#include "grid/triangulation.h"
#include "input/field_reader.h"
#include "kernel/kernel.h"
#include "physics/forcing.h"
#include "physics/friction_law.h"
#include "physics/sides.h"
#include "physics/soil.h"
#include "physics/standard_boundaries.h"

#include <tarn/parameters.h>

namespace tarn {

/// The keys of Tracer.
struct TracerFields {
  bool is_on() const { return initial || boundaries || sources; }

  KeyedField initial, boundaries, sources;
};

/// The parameters of a case, opened and checked against each other.
struct Problem {
  /// Throws an InputError. It does not communicate.
  explicit Problem(Parameters given, const std::optional<HostDomain> &host = {},
                   ReadingRules::Edition edition = ReadingRules::Edition::current);
  Problem(const Problem &) = delete;
  Problem &operator=(const Problem &) = delete;

  bool bed_moves() const { return bed.depends_on_time(); }
  /// Wind or air pressure.
  bool has_weather() const;

  const Parameters parameters;
  FieldReader reader;
  Lattice lattice;
  KernelSettings scheme;
  FrictionLaw friction_law;
  KeyedField bed, friction;
  KeyedField surface, depth;
  std::array<KeyedField, 2> discharge, velocity;
  FlowFields exact;
  Sides sides;
  SoilFields soil;
  TracerFields tracer;
  std::vector<std::shared_ptr<Source>> sources;

private:
  void read_initial_state();
  void read_sources();
  void warn_of_true_metres() const;
};

} // namespace tarn
