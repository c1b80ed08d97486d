#pragma once

#include "base/parallel.h"
#include "driver/arguments.h"

namespace tarn {

/// Runs every combination of the varied values, and writes study.csv. Collective.
/// Throws an InputError if no run can start, and a RunError at the end if some runs failed.
/// Returns false if it was asked to stop.
bool run_study(const Communicator &communicator, const Arguments &arguments);

} // namespace tarn
