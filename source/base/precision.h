#pragma once

// TARN_FOR_EACH_NUMBER calls `MACRO` with each number type that a state can have.

#ifdef TARN_WITH_QUADRUPLE
#include <boost/multiprecision/float128.hpp>

namespace tarn {
using Quad = boost::multiprecision::float128;
}
#define TARN_FOR_EACH_NUMBER(MACRO) MACRO(float) MACRO(double) MACRO(Quad)

#else
namespace tarn {
using Quad = long double; // No state has it. It only keeps the interfaces the same.
}
#define TARN_FOR_EACH_NUMBER(MACRO) MACRO(float) MACRO(double)
#endif
