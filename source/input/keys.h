#pragma once

#include "input/paths.h"

#include <tarn/parameters.h>

#include <functional>
#include <string>
#include <vector>

namespace tarn {

/// One key of a parameter file, bound to a member of a Parameters object.
struct Key {
  /// Applies a change to each path in a value.
  using Paths = std::string (*)(const std::string &, const PathChange &);

  struct Binding {
    std::function<std::string()> get;
    std::function<void(const std::string &)> set; // throws an InputError
    Paths paths = nullptr;
    const Field *field = nullptr; // if the value is one
  };

  std::string section, name;
  Binding value;
  std::string meaning;

  std::string full_name() const { return section.empty() ? name : section + "/" + name; }
};

/// Every key, in the order of the manual. This is the one place that declares them.
std::vector<Key> keys_of(Parameters &parameters);

std::string name_of(Method method);
std::string name_of(Precision precision);
std::string name_of(Integrator integrator);

} // namespace tarn
