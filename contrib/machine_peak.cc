// Prints one core's greatest rates: of arithmetic for each instruction set and precision, in
// operations a second with a fused multiply-add as two, and of memory, in bytes a second.

#include "base/machine.h"
#include "kernel/instruction_sets.h"

#include <array>
#include <iostream>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "machine_peak.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tarn::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

volatile double sink = 0.5;

/// Enough independent chains to fill the pipelines, and few enough to stay in registers.
template <typename T>
double arithmetic_rate() {
  constexpr int chains = 12, rounds = 4000000;
  const hn::ScalableTag<T> tag;
  const auto factor = hn::Set(tag, static_cast<T>(sink));
  std::array<hn::Vec<decltype(tag)>, chains> values;
  for (auto &value : values)
    value = hn::Set(tag, static_cast<T>(sink));
  const Stopwatch watch;
  for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (auto &value : values)
      value = hn::MulAdd(value, factor, factor);
  }
  for (const auto &value : values)
    sink = 0.5 * hn::GetLane(value);
  return 2.0 * chains * rounds * static_cast<double>(hn::Lanes(tag)) / watch.seconds();
}

double rate_of(bool single) {
  return single ? arithmetic_rate<float>() : arithmetic_rate<double>();
}

/// Two arrays are read and one of them is written, as in a stage.
double bandwidth(double *a, const double *b, std::size_t count) {
  const hn::ScalableTag<double> tag;
  const Stopwatch watch;
  for (std::size_t i = 0; i < count; i += hn::Lanes(tag))
    hn::StoreU(hn::Add(hn::LoadU(tag, a + i), hn::LoadU(tag, b + i)), tag, a + i);
  return 24.0 * static_cast<double>(count) / watch.seconds();
}

} // namespace tarn::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tarn {
HWY_EXPORT(rate_of);
HWY_EXPORT(bandwidth);

template <typename Measure>
void print_best(const std::string &name, const Measure &measure) {
  double best = 0;
  for (int repeat = 0; repeat < 5; ++repeat)
    best = std::max(best, measure());
  std::cout << name << ": " << best << '\n';
}

void print_peaks() {
  std::vector<double> a(1 << 26, 1), b(a);
  print_best("memory",
             [&] { return HWY_DYNAMIC_DISPATCH(bandwidth)(a.data(), b.data(), a.size()); });
  for (const std::string &set : available_instruction_sets())
    for (const bool single : {false, true}) {
      use_instruction_set(set);
      print_best(set + (single ? ", single" : ", double"),
                 [&] { return HWY_DYNAMIC_DISPATCH(rate_of)(single); });
    }
}
} // namespace tarn

int main() {
  tarn::print_peaks();
}
#endif
