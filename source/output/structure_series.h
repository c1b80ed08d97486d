#pragma once

#include "case/structure.h"
#include "output/observer.h"
#include "time/solver.h"

namespace tarn {

/// Lists those of all processes, in the order of structures.csv. Two of one name are an InputError.
std::vector<const Structure *> structures_of(const Problem &problem);

/// Returns "2 levees, 1 pump", or nothing.
std::string count_structures(const Problem &problem);

/// Writes structures.csv. Returns null if there are none.
std::unique_ptr<GridObserver> make_structure_series(const Parameters &parameters, Solver &solver);

} // namespace tarn
