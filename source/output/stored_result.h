#pragma once

#include "output/error_norms.h"

#include <filesystem>
#include <vector>

namespace tarn {

/// The final state of a run, read back from its folder.
class StoredResult {
public:
  explicit StoredResult(const std::filesystem::path &folder);

  /// Returns the differences from `finer`, which is interpolated at eighth order to this result's
  /// points. Points whose stencil holds a solid cell are left out.
  std::vector<ErrorNorms> errors_against(const StoredResult &finer) const;

private:
  Lattice lattice;
  std::vector<Flow> values; // x fastest; NaN at solid cells
};

} // namespace tarn
