#pragma once

#include <set>
#include <string>

namespace tarn {

/// Which rules read a case's files. A run keeps those that it began with, so that the checkpoint of
/// an earlier Tarn finds its bed and its grid as they were.
class ReadingRules {
public:
  /// Checkpoints hold these numbers.
  enum class Edition {
    /// Units count only for rasters of heights, and signs never. Masks are blended. Projections are
    /// taken to be true, and a raster in degrees is projected whole.
    first = 1,
    current = 2
  };

  explicit ReadingRules(Edition edition = Edition::current) : own(edition) {}

  Edition edition() const { return own; }

  /// Notes `what` the editions differ on, and returns whether the first one rules.
  bool keeps_first_for(const std::string &what) const {
    differences.insert(what);
    return own == Edition::first;
  }

  const std::set<std::string> &disputed() const { return differences; }

private:
  Edition own;
  mutable std::set<std::string> differences;
};

} // namespace tarn
