#pragma once

#include "fields/scalar_field.h"

#include <map>
#include <memory>
#include <string>

namespace tarn {

using NamedConstants = std::map<std::string, double>;

/// The value of an expression without x, y and t.
double evaluate_constant(const std::string &text, const NamedConstants &constants);

/// Reads "a=0.1, b=2*a", or the same with semicolons.
NamedConstants parse_constants(const std::string &text);

/// A number, or an expression in x, y and the time.
std::unique_ptr<ScalarField> make_expression(const std::string &text,
                                             const NamedConstants &constants,
                                             const std::string &time_name = "t");

} // namespace tarn
