#include "processes/catalogue.h"

#include "case/bindings.h"

namespace tarn {

// Declares and calls register_NAME(), which a file of this folder defines.
#define TARN_PROCESS(NAME)                                                                         \
  void register_##NAME(ProcessCatalogue &);                                                        \
  register_##NAME(*this)

/// Processes are called in this order. The bed moves first, and the soil takes what is left last.
ProcessCatalogue::ProcessCatalogue(Parameters &parameters) : parameters(parameters) {
  TARN_PROCESS(moving_bed);
  TARN_PROCESS(earthquake);
  TARN_PROCESS(friction);
  TARN_PROCESS(levees);
  TARN_PROCESS(rain);
  TARN_PROCESS(weather);
  TARN_PROCESS(sponge);
  TARN_PROCESS(inflows);
  TARN_PROCESS(named_sources);
  TARN_PROCESS(soil);
  TARN_PROCESS(tracer);
  TARN_PROCESS(conduits);   // after the levees, which it must know
  TARN_PROCESS(dispersion); // It must see where the others have left the bed.
}

Key ProcessCatalogue::add_key(const char *section, const char *name, Field &member,
                              const Measure &measure, const char *meaning) {
  return keys.emplace_back(Key{section, name, bind::field(member), meaning, measure});
}

} // namespace tarn
