#pragma once

#include "grid/archive.h"

namespace tarn {

/// Holds a run's state in memory, for a host to go back to, or while points migrate between ranks.
class MemoryArchive final : public Archive {
public:
  explicit MemoryArchive(const Grid &origin)
      : Archive(origin, false), old_blocks(origin.all_blocks()) {}

  /// Ends the saving. The state can then be loaded onto the same grid any number of times.
  void rewind() { loading = true; }

  /// Ends the saving. The state can then be loaded once, and the origin need not exist any more.
  void migrate_to(const Grid &destination) {
    grid = &destination;
    loading = migrates = true;
    for (auto &[name, bytes] : values)
      bytes = grid->communicator().broadcast(bytes);
  }

  bool has_points(const std::string &name) const override { return arrays.count(name) > 0; }

private:
  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override {
    std::vector<char> &kept = arrays[name];
    if (!loading)
      return kept.assign(own, own + grid->own_points() * n_fields * bytes);
    if (!migrates)
      return static_cast<void>(std::copy(kept.begin(), kept.end(), own));
    // A field at a time keeps the messages small.
    for (int f = 0; f < n_fields; ++f)
      redistribute(grid->communicator(), {old_blocks, kept.data(), n_fields, f},
                   {grid->all_blocks(), own, n_fields, f}, bytes);
    arrays.erase(name);
  }

  std::vector<Block> old_blocks;
  std::map<std::string, std::vector<char>> arrays;
  bool migrates = false;
};

} // namespace tarn
