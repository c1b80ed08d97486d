#pragma once

#include <tarn/plugins.h>

namespace tarn {

/// The sources "inflow" and "drain", which are Forcings.
void add_inflows(Plugins &plugins);

} // namespace tarn
