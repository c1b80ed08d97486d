#pragma once

#include "input/scalar_field.h"

#include <functional>
#include <string>

namespace tarn {

/// Whether a field's text has several layers, or one that only makes sense among others.
bool is_stack(const std::string &text);

using OpenLayer = std::function<std::shared_ptr<ScalarField>(const std::string &)>;

/// A field of layers between semicolons; doc/terrain.md has the rules. Unless `holds_in_time`,
/// rasters at given times must span the run.
std::unique_ptr<ScalarField> make_stack(const std::string &text, const OpenLayer &open,
                                        std::shared_ptr<const Frame> frame, bool holds_in_time);

} // namespace tarn
