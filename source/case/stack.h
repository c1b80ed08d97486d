#pragma once

#include "fields/field_kinds.h"
#include "fields/measure.h"

#include <functional>
#include <string>

namespace tarn {

/// Returns whether a field's text has several layers, or one that only makes sense among others.
bool is_stack(const std::string &text);

using OpenLayer = std::function<std::shared_ptr<ScalarField>(const std::string &, const Measure &)>;

/// Makes a field of layers between semicolons, by the rules of doc/terrain.md.
std::unique_ptr<ScalarField> make_stack(const std::string &text, const Measure &measure,
                                        const OpenLayer &open, const NamedConstants &constants,
                                        std::shared_ptr<const Frame> frame);

} // namespace tarn
