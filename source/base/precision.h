#pragma once

#include <boost/multiprecision/float128.hpp>

namespace tarn {

using Quad = boost::multiprecision::float128;

} // namespace tarn

/// Calls `MACRO` with each number type that a state can have.
#define TARN_FOR_EACH_NUMBER(MACRO) MACRO(float) MACRO(double) MACRO(Quad)
