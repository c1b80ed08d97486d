// Preloaded into a run in quadruple precision, which does its arithmetic in library calls, this
// prints how many additions, multiplications, divisions and square roots the scheme made.

#include <array>
#include <cstdio>
#include <dlfcn.h>

namespace {

struct Counts {
  ~Counts() { std::printf("%ld %ld %ld %ld\n", of[0], of[1], of[2], of[3]); }
  std::array<long, 4> of{};
} counts;

} // namespace

// A root is made of other operations, which must not count.
#define TARN_COUNT(name, kind, parameters, arguments)                                              \
  extern "C" __float128 counted_##name parameters asm(#name);                                      \
  extern "C" __float128 counted_##name parameters {                                                \
    static const auto real = reinterpret_cast<decltype(&counted_##name)>(dlsym(RTLD_NEXT, #name)); \
    const auto before = counts.of;                                                                 \
    const __float128 result = real arguments;                                                      \
    counts.of = before;                                                                            \
    ++counts.of[kind];                                                                             \
    return result;                                                                                 \
  }

// NOLINTBEGIN(bugprone-reserved-identifier)
TARN_COUNT(__addtf3, 0, (__float128 a, __float128 b), (a, b))
TARN_COUNT(__subtf3, 0, (__float128 a, __float128 b), (a, b))
TARN_COUNT(__multf3, 1, (__float128 a, __float128 b), (a, b))
TARN_COUNT(__divtf3, 2, (__float128 a, __float128 b), (a, b))
TARN_COUNT(sqrtq, 3, (__float128 a), (a))
// NOLINTEND(bugprone-reserved-identifier)
