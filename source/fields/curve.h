#pragma once

#include "fields/samples.h"
#include "fields/scalar_field.h"

#include <memory>

namespace tarn {

/// A profile or a series, linear between its samples. One that `is_mask` takes the nearest.
std::unique_ptr<ScalarField> make_curve(Samples samples, const FileSource &source, bool is_mask);

} // namespace tarn
