#pragma once

#include <tarn/parameters.h>

#include <vector>

namespace tarn {

/// The output times after the start, in order, ending with the end of the run.
std::vector<double> output_times(const Parameters &parameters);

} // namespace tarn
