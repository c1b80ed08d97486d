#pragma once

// Files whose meaning depends on the key and on the run's clock.

#include "case/plugin_arguments.h"

namespace tarn {

/// Opens a NetCDF variable with slices. Returns null if the source is anything else.
std::shared_ptr<ScalarField> open_slices(const FileSource &source,
                                         const PluginArguments &arguments);

/// Opens a table with totals=.
std::shared_ptr<ScalarField> open_totals(const SampleTable &table,
                                         const PluginArguments &arguments);

} // namespace tarn
