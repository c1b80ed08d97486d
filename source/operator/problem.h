#pragma once

#include "boundaries/standard_boundaries.h"
#include "grid/triangulation.h"
#include "kernel/kernel.h"
#include "processes/catalogue.h"

namespace tarn {

/// The parameters of a case, opened and checked against each other.
struct Problem {
  /// Throws an InputError. It does not communicate.
  explicit Problem(Parameters given, const std::optional<HostDomain> &host = {},
                   ReadingRules::Edition edition = ReadingRules::Edition::current);
  /// Opens them again, for the next level of refinement. `coarser` must outlive the result.
  static std::unique_ptr<Problem> refine(const Problem &coarser);
  Problem(const Problem &) = delete;
  Problem &operator=(const Problem &) = delete;

  const Parameters parameters;
  const std::optional<HostDomain> host;
  const Problem *const coarser; // that of the level before, or null
  FieldReader reader;
  Lattice lattice;
  KernelSettings scheme;
  std::vector<Latitude> latitudes; // on the sphere, of each row and one more at each end
  KeyedField bed, surface, depth;
  std::array<KeyedField, 2> discharge, velocity;
  FlowFields exact;
  Sides sides;
  std::vector<std::shared_ptr<GridProcess>> processes;
  bool has_weather = false; // A force can drive a lasting current.
  /// These say what the user should check, beyond what had to be assumed of the files.
  mutable std::vector<std::string> warnings;

private:
  Problem(Parameters given, const std::optional<HostDomain> &host, ReadingRules::Edition edition,
          const Problem *coarser);

  void read_initial_state();
  void make_processes(const ProcessCatalogue &catalogue);
  void warn_of_true_metres() const;
};

} // namespace tarn
