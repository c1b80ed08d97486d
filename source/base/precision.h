#pragma once

// TARN_FOR_EACH_NUMBER calls `MACRO` with each number type that a state can have.

#ifdef TARN_WITH_QUADRUPLE
#include <boost/multiprecision/float128.hpp>

namespace tarn {
using Float128 = boost::multiprecision::float128;
}
#define TARN_FOR_EACH_NUMBER(MACRO, X) MACRO(X, float) MACRO(X, double) MACRO(X, Float128)

#else
namespace tarn {
using Float128 = long double; // No state has it. It only keeps the interfaces the same.
}
#define TARN_FOR_EACH_NUMBER(MACRO, X) MACRO(X, float) MACRO(X, double)
#endif

#define TARN_CLASS_FOR(Class, Number) template class Class<Number>;
#define TARN_INSTANTIATE_CLASS(Class) TARN_FOR_EACH_NUMBER(TARN_CLASS_FOR, Class)
