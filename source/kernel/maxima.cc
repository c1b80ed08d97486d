#include "kernel/maxima.h"

#include "kernel/prelude.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/maxima.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarn::HWY_NAMESPACE {
namespace {

#include "kernel/pack-inl.h"

using N = Pack<double>;

TARN_INLINE N load_wide(const double *from, int count) {
  return N::load(from, count);
}

TARN_INLINE N load_wide(const float *from, int count) {
  const hn::Rebind<float, N::Tag> narrow;
  if (count >= N::lanes)
    return N(hn::PromoteTo(N::Tag(), hn::LoadU(narrow, from)));
#if HWY_MEM_OPS_MIGHT_FAULT
  std::array<float, N::lanes> buffer{};
  std::copy_n(from, count, buffer.data());
  return N(hn::PromoteTo(N::Tag(), hn::LoadU(narrow, buffer.data())));
#else
  return N(hn::PromoteTo(N::Tag(), hn::MaskedLoad(hn::FirstN(narrow, count), narrow, from)));
#endif
}

TARN_INLINE void raise(PackMask<double> wet, N value, double *record, int count) {
  // Comparisons with NaN are false, so a first value always counts as higher.
  const N old = N::load(record, count);
  select(wet & ~(value < old), value, old).store(record, count);
}

/// Raises the records of at most one vector of points, from the point `i` on.
template <typename Number>
TARN_INLINE void raise_points(const WaterRow<Number> &water, int i, int count, N wet_depth, N time,
                              const MaximaRow &records) {
  const auto load = [&](const auto *row) TARN_INLINE_LAMBDA { return load_wide(row + i, count); };
  const N rise = load(water.rise), h = load(water.level_depth) + rise;
  const auto wet = h > wet_depth;
  if (!any(wet))
    return;
  const N qx = load(water.discharge_x), qy = load(water.discharge_y);
  const N hazard = multiply_add(qx, qx, qy * qy), speed = hazard / (h * h);
  const N old_depth = load(records.depth);
  N surface = load(water.level) + rise;
  if constexpr (std::is_same_v<Number, float>)
    surface = max(surface + load(water.level_remainder), load(water.bed));
  raise(wet, surface, records.surface + i, count);
  raise(wet, h, records.depth + i, count);
  raise(wet, speed, records.speed_squared + i, count);
  raise(wet, hazard, records.hazard_squared + i, count);
  if (const auto arrived = wet & ~(old_depth > N(0)); any(arrived))
    select(arrived, time, load(records.arrival_time)).store(records.arrival_time + i, count);
}

/// It takes copies of the pointers, which the compiler would else read again after each store.
template <typename Number>
TARN_INLINE void raise_row(WaterRow<Number> water, int count, double wet_depth, double time,
                           MaximaRow records) {
  [[maybe_unused]] const FlushSubnormals flush;
  int i = 0;
  for (; i + N::lanes <= count; i += N::lanes)
    raise_points(water, i, N::lanes, N(wet_depth), N(time), records);
  if (i < count)
    raise_points(water, i, count - i, N(wet_depth), N(time), records);
}

void raise_from_doubles(const WaterRow<double> &water, int count, double wet_depth, double time,
                        const MaximaRow &records) {
  raise_row(water, count, wet_depth, time, records);
}

void raise_from_floats(const WaterRow<float> &water, int count, double wet_depth, double time,
                       const MaximaRow &records) {
  raise_row(water, count, wet_depth, time, records);
}

} // namespace
} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {

HWY_EXPORT(raise_from_doubles);
HWY_EXPORT(raise_from_floats);

void raise_maxima(const WaterRow<double> &water, int count, double wet_depth, double time,
                  const MaximaRow &records) {
  HWY_DYNAMIC_DISPATCH(raise_from_doubles)
  (water, count, wet_depth, time, records);
}

void raise_maxima(const WaterRow<float> &water, int count, double wet_depth, double time,
                  const MaximaRow &records) {
  HWY_DYNAMIC_DISPATCH(raise_from_floats)
  (water, count, wet_depth, time, records);
}

} // namespace tarn
#endif
