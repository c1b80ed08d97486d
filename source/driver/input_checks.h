#pragma once

// Checks that look at a case as a whole.

#include "operator/problem.h"
#include "operator/state_view.h"
#include "parameters/case_file.h"

namespace tarn {

/// Adds the faults of the other fields, boundaries and sources to a case that has one, so that one
/// attempt shows them all. It reports none that may only follow from another.
void find_further_faults(CaseFile &file);

/// The warnings of a study's earlier runs, each under all the input that its check depends on.
using KnownWarnings = std::map<std::string, std::vector<std::string>>;

/// Returns warnings about input that can be computed but is hardly meant: a value that nature does
/// not have, a crest that the grid loses, a bed that should move and does not. `state` is the
/// initial one. It is collective, and gives the same on any partition. Checks that are `known` are
/// not made again, and the others are added there.
std::vector<std::string> review_input(const Problem &problem, const StateView &state,
                                      KnownWarnings *known);

} // namespace tarn
