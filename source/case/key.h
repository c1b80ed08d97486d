#pragma once

#include "case/paths.h"
#include "fields/measure.h"

#include <tarn/parameters.h>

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
  Measure measure = {}; // of a field

  std::string full_name() const { return section.empty() ? name : section + "/" + name; }
};

} // namespace tarn
