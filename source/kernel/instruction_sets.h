#pragma once

#include <cstdint>
#include <string>
#include <vector>

// The fallback is one lane with every compiler, and not Highway's emulation of vectors.
#define HWY_BROKEN_EMU128 1

namespace tarn {

/// Returns the name by which users know one of Highway's targets.
const char *instruction_set_name(std::int64_t target);

/// Lists the sets that both this build and this processor have, the best first.
std::vector<std::string> available_instruction_sets();

/// Makes later kernels use that set, if it is available. This holds for the whole process.
bool use_instruction_set(const std::string &name);

} // namespace tarn
