#pragma once

#include "parameters/case_file.h"

namespace tarn {

/// For a case that has a fault: adds those of its other fields, boundaries and sources, so that one
/// attempt shows them all. It reports none that may only follow from another.
void find_further_faults(CaseFile &file);

} // namespace tarn
