#include "kernel/instruction_sets.h"

#include <hwy/targets.h>

namespace tarn {
namespace {

const std::vector<std::int64_t> &targets() {
  // Highway reports only the chosen target once there is one.
  static const std::vector<std::int64_t> all = hwy::SupportedAndGeneratedTargets();
  return all;
}

} // namespace

const char *instruction_set_name(std::int64_t target) {
  return target == HWY_AVX3 ? "AVX-512" : hwy::TargetName(target);
}

std::vector<std::string> available_instruction_sets() {
  std::vector<std::string> names;
  for (const std::int64_t target : targets())
    names.emplace_back(instruction_set_name(target));
  return names;
}

bool use_instruction_set(const std::string &name) {
  for (const std::int64_t target : targets())
    if (name == instruction_set_name(target)) {
      hwy::SetSupportedTargetsForTest(target);
      return true;
    }
  return false;
}

} // namespace tarn
