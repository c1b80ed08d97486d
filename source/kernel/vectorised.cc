// Compiles the kernel for each instruction set and picks one at run time.
// The build compiles this file once for each TARN_SCALAR.

#include "kernel/prelude.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/vectorised.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarn::HWY_NAMESPACE {
namespace {

#include "kernel/pack-inl.h"

#include "kernel/kernel-inl.h"

std::unique_ptr<Kernel<TARN_SCALAR>> make_for_target(const KernelSettings &settings) {
  return make_for_method<Pack<TARN_SCALAR>>(settings, instruction_set_name(HWY_TARGET));
}

} // namespace
} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {

HWY_EXPORT(make_for_target);

template <>
std::unique_ptr<Kernel<TARN_SCALAR>> make_kernel(const KernelSettings &settings) {
  return HWY_DYNAMIC_DISPATCH(make_for_target)(settings);
}

} // namespace tarn
#endif
