#pragma once

#include "grid/archive.h"

namespace tarn {

/// Holds a run's state in memory, for a host to go back to, or while points migrate between ranks.
class MemoryArchive final : public Archive {
public:
  explicit MemoryArchive(const Grid &origin);

  /// Ends the saving. The state can then be loaded onto the same grid any number of times.
  void rewind() { loading = true; }

  /// Ends the saving. The state can then be loaded once, and the origin need not exist any more.
  void migrate_to(const Grid &destination);

  bool has_points(const std::string &name) const override { return arrays.count(name) > 0; }

private:
  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override;

  std::vector<Block> old_own_blocks, old_blocks;
  std::map<std::string, std::vector<char>> arrays;
  bool migrates = false;
};

} // namespace tarn
