#pragma once

#include "grid/archive.h"

namespace tarn {

/// Holds a run's state in memory while the points change their owners.
class Transit final : public Archive {
public:
  explicit Transit(const Grid &origin);

  /// Ends the saving, and starts the loading. The origin may be gone by then.
  void arrive(const Grid &destination);

private:
  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override;

  std::vector<Block> old_own_blocks, old_blocks;
  std::map<std::string, std::vector<char>> arrays;
};

} // namespace tarn
