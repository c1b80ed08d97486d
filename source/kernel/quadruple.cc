// The kernel in quadruple precision, which no processor has vectors of: a pack of one lane.

#include "base/precision.h"
#include "kernel/prelude.h"

namespace tarn {
namespace {

// Forced inlining gains nothing where each operation is a call, and takes minutes to compile.
#undef TARN_INLINE
#define TARN_INLINE inline

struct Truth {
  bool value;

  Truth operator&(Truth other) const { return {value && other.value}; }
  Truth operator|(Truth other) const { return {value || other.value}; }
  Truth operator~() const { return {!value}; }
  friend bool any(Truth a) { return a.value; }
};

struct Lane {
  using Scalar = Float128;
  using Mask = Truth;
  static constexpr int lanes = 1;

  Float128 v;

  Lane() = default;
  template <typename S>
  Lane(const S &value) : v(value) {}

  static Mask first(int count) { return {count > 0}; }
  static Lane load(const Float128 *from, int /*count*/ = 1) { return *from; }
  void store(Float128 *to, int /*count*/ = 1) const { *to = v; }

  friend Lane operator+(const Lane &a, const Lane &b) { return a.v + b.v; }
  friend Lane operator-(const Lane &a, const Lane &b) { return a.v - b.v; }
  friend Lane operator*(const Lane &a, const Lane &b) { return a.v * b.v; }
  friend Lane operator/(const Lane &a, const Lane &b) { return a.v / b.v; }
  friend Lane operator-(const Lane &a) { return -a.v; }
  friend Mask operator<(const Lane &a, const Lane &b) { return {a.v < b.v}; }
  friend Mask operator>(const Lane &a, const Lane &b) { return {a.v > b.v}; }
  friend Mask operator==(const Lane &a, const Lane &b) { return {a.v == b.v}; }
  friend Lane abs(const Lane &a) { return abs(a.v); }
  friend Lane sqrt(const Lane &a) { return sqrt(a.v); }
  friend Lane inverse_cbrt(const Lane &a) { return 1 / cbrt(a.v); }
  friend Lane min(const Lane &a, const Lane &b) { return a.v < b.v ? a : b; }
  friend Lane max(const Lane &a, const Lane &b) { return a.v > b.v ? a : b; }
  friend Lane select(Mask mask, const Lane &yes, const Lane &no) { return mask.value ? yes : no; }
  friend Lane multiply_add(const Lane &a, const Lane &b, const Lane &c) { return a * b + c; }
  friend double greatest_lane(const Lane &a) { return static_cast<double>(a.v); }
};

#include "kernel/kernel-inl.h"

} // namespace

template <>
std::unique_ptr<Kernel<Float128>> make_kernel(const KernelSettings &settings) {
  return make_for_method<Lane>(settings, "none");
}

} // namespace tarn
