#pragma once

#include <tarn/parameters.h>

#include <filesystem>
#include <vector>

namespace tarn {

/// How parameters.prm starts, which marks a folder as that of a run.
constexpr const char *record_heading = "# Written by Tarn";

/// Throws an InputError if the results cannot go to the output folder, or would replace one of
/// `inputs`. It changes nothing.
void check_output_folder(const Parameters &parameters,
                         const std::vector<std::filesystem::path> &inputs);

/// Makes the folder, and removes an earlier run's results so that none is taken for this run's.
void prepare_output_folder(const Parameters &parameters);

} // namespace tarn
