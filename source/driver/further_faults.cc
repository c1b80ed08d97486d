#include "driver/input_checks.h"

#include "operator/problem.h"
#include "parameters/keys.h"
#include "text/text.h"

namespace tarn {
namespace {

/// Reads each field by itself, without a domain.
void try_fields(CaseFile &file, const Parameters &parameters, const std::vector<Key> &keys) {
  const FieldReader reader(parameters);
  for (const Key &key : keys) {
    if (key.value.field == nullptr)
      continue;
    try {
      if (file.is_sound(key.full_name()))
        reader.read(key);
    } catch (const InputError &error) {
      file.add_fault(error);
    }
    if (!file.is_sound(key.full_name()))
      key.value.set("");
  }
}

/// Leaves out one key at fault after another.
void try_problem(CaseFile &file, const Parameters &parameters, const std::vector<Key> &keys) {
  for (std::set<std::string> tried;;) {
    try {
      const Problem problem(parameters);
      return;
    } catch (const InputError &error) {
      const auto key = std::find_if(keys.begin(), keys.end(),
                                    [&](const Key &k) { return k.full_name() == error.key(); });
      if (key == keys.end() || key->value.paths == nullptr || !tried.insert(error.key()).second)
        return;
      const std::string value = normalise(key->value.get());
      if (value != "periodic" && value != "exact" && file.is_sound(error.key()))
        file.add_fault(error);
      key->value.set(key->section == "Boundaries" && key->name != "By id" ? "wall" : "");
    }
  }
}

} // namespace

void find_further_faults(CaseFile &file) {
  Parameters parameters = file.parameters;
  const std::vector<Key> keys = keys_of(parameters);
  try {
    try_fields(file, parameters, keys);
    // Without its bed, a case may lie elsewhere on the map.
    if (file.is_sound("Physics/Bed") ||
        file.parameters.physics.bed.text()->find(':') == std::string::npos)
      try_problem(file, parameters, keys);
  } catch (const InputError &error) {
    file.add_fault(error);
  }
}

} // namespace tarn
