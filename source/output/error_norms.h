#pragma once

// How far a result is from an exact solution, or from a finer run's.

#include "boundaries/standard_boundaries.h"
#include "operator/state_view.h"

#include <filesystem>
#include <string>
#include <vector>

namespace tarn {

/// The mean, root mean square and greatest of the absolute errors over the cells' area.
struct ErrorNorms {
  std::string quantity;
  double l1 = 0, l2 = 0, linf = 0;
};

/// The names of a Flow's components in results.
inline constexpr std::array flow_names = {"surface", "discharge_x", "discharge_y"};

struct ErrorSums {
  /// `weight` is in proportion to the cell's area.
  void add(double error, double weight);
  ErrorNorms norms(const std::string &quantity) const;

  double count = 0, sum = 0, squares = 0, greatest = 0;
};

/// Returns the norms of those quantities that have an exact solution. Collective.
std::vector<ErrorNorms> measure_errors(const StateView &state, const FlowFields &exact,
                                       double time);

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
