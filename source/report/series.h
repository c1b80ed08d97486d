#pragma once

#include "report/observations.h"

#include <nlohmann/json_fwd.hpp>

namespace tarn {

/// The columns of gauges.csv and sections.csv in `folder`, thinned for a page, each with its
/// measurements and their differences. Of very many, only the first and the measured are kept.
nlohmann::json describe_series(const std::filesystem::path &folder, double start, double end,
                               const std::vector<Observation> &observations);

} // namespace tarn
