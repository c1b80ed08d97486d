#pragma once

// Everything that the per-target files need from outside. It must come before them, so that the
// standard library is not compiled for an instruction set that the processor may lack.

#include "kernel/instruction_sets.h"
#include "kernel/kernel.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>
#include <utility>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#define TARN_INLINE inline __attribute__((always_inline))
#define TARN_INLINE_LAMBDA __attribute__((always_inline))
#define TARN_NOINLINE __attribute__((noinline))
#define TARN_UNROLL _Pragma("GCC unroll 32")

namespace tarn {

/// The precursors of a wave decay through the subnormal numbers, which are slow on x86.
class FlushSubnormals {
#if defined(__SSE2__)
public:
  FlushSubnormals() {
    _mm_setcsr(saved | flush_to_zero | denormals_are_zero);
  }
  ~FlushSubnormals() {
    _mm_setcsr(saved);
  }
  FlushSubnormals(const FlushSubnormals &) = delete;
  FlushSubnormals &operator=(const FlushSubnormals &) = delete;

private:
  static constexpr unsigned flush_to_zero = 0x8000, denormals_are_zero = 0x0040;
  unsigned saved = _mm_getcsr();
#endif
};

} // namespace tarn
