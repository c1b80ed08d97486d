#include "base/machine.h"

#include <deal.II/base/config.h>

namespace tarn {

std::string deal_ii_version() {
  return DEAL_II_PACKAGE_VERSION;
}

std::string deal_ii_flavour() {
#ifdef TARN_WITH_DEBUG_DEAL_II
  return "Debug";
#else
  return "Release";
#endif
}

} // namespace tarn
