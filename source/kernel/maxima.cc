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

TARN_INLINE void raise(PackMask<double> wet, Pack<double> value, double *record, int count) {
  // Comparisons with NaN are false, so a first value always counts as higher.
  const auto old = Pack<double>::load(record, count);
  select(wet & ~(value < old), value, old).store(record, count);
}

void raise_for_target(const WaterRow &water, int count, double wet_depth, double time,
                      const MaximaRow &records) {
  using N = Pack<double>;
  [[maybe_unused]] const FlushSubnormals flush;
  for (int i = 0; i < count; i += N::lanes) {
    const int rest = count - i;
    const N rise = N::load(water.rise + i, rest), h = N::load(water.level_depth + i, rest) + rise;
    const auto wet = h > N(wet_depth);
    if (!any(wet))
      continue;
    const N qx = N::load(water.discharge_x + i, rest), qy = N::load(water.discharge_y + i, rest);
    const N hazard = multiply_add(qx, qx, qy * qy), speed = hazard / (h * h);
    const N old_depth = N::load(records.depth + i, rest);
    raise(wet, N::load(water.level + i, rest) + rise, records.surface + i, rest);
    raise(wet, h, records.depth + i, rest);
    raise(wet, speed, records.speed_squared + i, rest);
    raise(wet, hazard, records.hazard_squared + i, rest);
    if (const auto arrived = wet & ~(old_depth > N(0)); any(arrived))
      select(arrived, N(time), N::load(records.arrival_time + i, rest))
          .store(records.arrival_time + i, rest);
  }
}

} // namespace
} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {

HWY_EXPORT(raise_for_target);

void raise_maxima(const WaterRow &water, int count, double wet_depth, double time,
                  const MaximaRow &records) {
  HWY_DYNAMIC_DISPATCH(raise_for_target)
  (water, count, wet_depth, time, records);
}

} // namespace tarn
#endif
