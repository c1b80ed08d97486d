// A Highway vector that reads like a number. Included once for each instruction set, inside its
// namespace.

namespace hn = hwy::HWY_NAMESPACE;

template <typename T>
struct PackMask {
  hn::Mask<hn::ScalableTag<T>> bits;
};

template <typename T>
struct Pack {
  using Scalar = T;
  using Tag = hn::ScalableTag<T>;
  using Mask = PackMask<T>;
  static constexpr int lanes = static_cast<int>(hn::MaxLanes(Tag()));

  hn::Vec<Tag> v;

  Pack() = default;
  TARN_INLINE explicit Pack(hn::Vec<Tag> vector) : v(vector) {}
  template <typename S, typename = std::enable_if_t<std::is_arithmetic_v<S>>>
  TARN_INLINE explicit Pack(S value) : v(hn::Set(Tag(), static_cast<T>(value))) {}

  /// Unlike Highway's FirstN, the compiler shares this among the loads and stores of a point.
  static TARN_INLINE Mask first(int count) { return {hn::Lt(hn::Iota(Tag(), 0), Pack(count).v)}; }
  static TARN_INLINE Pack load(const T *from) { return Pack(hn::LoadU(Tag(), from)); }
  TARN_INLINE void store(T *to) const { hn::StoreU(v, Tag(), to); }

  /// Touches no memory past `count` values; the other lanes are zero.
  static TARN_INLINE Pack load(const T *from, int count) {
#if HWY_MEM_OPS_MIGHT_FAULT
    if (count >= lanes)
      return load(from);
    std::array<T, lanes> buffer{};
    std::copy_n(from, count, buffer.data());
    return load(buffer.data());
#else
    return Pack(hn::MaskedLoad(first(count).bits, Tag(), from));
#endif
  }

  TARN_INLINE void store(T *to, int count) const {
    // Only AVX-512 stores through a mask at no cost.
    if ((HWY_TARGET != HWY_AVX3 || HWY_MEM_OPS_MIGHT_FAULT != 0) && count >= lanes)
      return store(to);
#if HWY_MEM_OPS_MIGHT_FAULT
    std::array<T, lanes> buffer;
    store(buffer.data());
    std::copy_n(buffer.data(), count, to);
#else
    hn::BlendedStore(v, first(count).bits, Tag(), to);
#endif
  }
};

#define TARN_PACK_OPERATOR(symbol, function)                                                       \
  template <typename T>                                                                            \
  TARN_INLINE Pack<T> operator symbol(Pack<T> a, Pack<T> b) {                                      \
    return Pack<T>(hn::function(a.v, b.v));                                                        \
  }                                                                                                \
  template <typename T>                                                                            \
  TARN_INLINE Pack<T> operator symbol(double a, Pack<T> b) {                                       \
    return Pack<T>(hn::function(Pack<T>(a).v, b.v));                                               \
  }
TARN_PACK_OPERATOR(+, Add)
TARN_PACK_OPERATOR(-, Sub)
TARN_PACK_OPERATOR(*, Mul)
TARN_PACK_OPERATOR(/, Div)
#undef TARN_PACK_OPERATOR

// clang-format off
template <typename T> TARN_INLINE Pack<T> operator-(Pack<T> a) { return Pack<T>(hn::Neg(a.v)); }
template <typename T> TARN_INLINE Pack<T> abs(Pack<T> a) { return Pack<T>(hn::Abs(a.v)); }
template <typename T> TARN_INLINE Pack<T> sqrt(Pack<T> a) { return Pack<T>(hn::Sqrt(a.v)); }
template <typename T> TARN_INLINE Pack<T> min(Pack<T> a, Pack<T> b) { return Pack<T>(hn::Min(a.v, b.v)); }
template <typename T> TARN_INLINE Pack<T> max(Pack<T> a, Pack<T> b) { return Pack<T>(hn::Max(a.v, b.v)); }
template <typename T> TARN_INLINE PackMask<T> operator<(Pack<T> a, Pack<T> b) { return {hn::Lt(a.v, b.v)}; }
template <typename T> TARN_INLINE PackMask<T> operator>(Pack<T> a, Pack<T> b) { return {hn::Gt(a.v, b.v)}; }
template <typename T> TARN_INLINE PackMask<T> operator==(Pack<T> a, Pack<T> b) { return {hn::Eq(a.v, b.v)}; }
template <typename T> TARN_INLINE PackMask<T> operator&(PackMask<T> a, PackMask<T> b) { return {hn::And(a.bits, b.bits)}; }
template <typename T> TARN_INLINE PackMask<T> operator|(PackMask<T> a, PackMask<T> b) { return {hn::Or(a.bits, b.bits)}; }
template <typename T> TARN_INLINE PackMask<T> operator~(PackMask<T> a) { return {hn::Not(a.bits)}; }
template <typename T> TARN_INLINE bool any(PackMask<T> a) { return !hn::AllFalse(hn::ScalableTag<T>(), a.bits); }
// clang-format on

template <typename T>
TARN_INLINE Pack<T> select(PackMask<T> mask, Pack<T> yes, Pack<T> no) {
  return Pack<T>(hn::IfThenElse(mask.bits, yes.v, no.v));
}

/// Returns a * b + c, rounded alike in every copy that the compiler makes of a loop.
template <typename T>
TARN_INLINE Pack<T> multiply_add(Pack<T> a, Pack<T> b, Pack<T> c) {
  return Pack<T>(hn::MulAdd(a.v, b.v, c.v));
}

/// Returns x^(-1/3) for a positive, normal x, without a division.
template <typename T>
TARN_INLINE Pack<T> inverse_cbrt(Pack<T> x) {
  // A number's bits are nearly its logarithm, so minus a third of them is right to 4%.
  const hn::RebindToUnsigned<hn::ScalableTag<T>> tag;
  auto third = hn::ShiftRight<2>(hn::BitCast(tag, x.v));
  third = hn::Add(third, hn::ShiftRight<2>(third));
  third = hn::Add(third, hn::ShiftRight<4>(third));
  third = hn::Add(third, hn::ShiftRight<8>(third));
  third = hn::Add(third, hn::ShiftRight<16>(third));
  constexpr std::uint64_t bias = sizeof(T) == 4 ? 0x54A23000 : 0x553EF00000000000;
  const auto bits = hn::Sub(hn::Set(tag, static_cast<hn::TFromD<decltype(tag)>>(bias)), third);
  Pack<T> root(hn::BitCast(hn::ScalableTag<T>(), bits));

  // Each round raises the error to its fourth power.
  TARN_UNROLL
  for (int round = 0; round < 2; ++round) {
    const Pack<T> error = 1 - (x * root) * (root * root);
    root = root + (root * error) * (1.0 / 3 + error * (2.0 / 9 + (14.0 / 81) * error));
  }
  return root;
}

template <typename T>
TARN_INLINE double greatest_lane(Pack<T> a) {
  return hn::GetLane(hn::MaxOfLanes(hn::ScalableTag<T>(), a.v));
}
