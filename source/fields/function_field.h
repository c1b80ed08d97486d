#pragma once

#include "fields/scalar_field.h"

#include <tarn/field.h>

namespace tarn {

/// A dealii::Function as a field. One of 2D also serves in 1D, along y = 0.
template <int dim>
std::shared_ptr<ScalarField> make_function_field(const Field::Function<dim> &function,
                                                 bool follows_time);

} // namespace tarn
