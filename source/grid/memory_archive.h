#pragma once

#include "grid/archive.h"

namespace tarn {

/// Holds a run's state in memory, for a host to go back to, or while points migrate between ranks.
class MemoryArchive final : public Archive {
public:
  explicit MemoryArchive(const Grid &origin) : Archive(origin, false) {}

  /// Ends the saving. The state can then be loaded onto the same grid any number of times.
  void rewind() { loading = true; }

  /// Ends the saving. The state can then be loaded once, and the origin need not exist any more.
  void migrate_to(const Grid &destination) {
    grid = &destination;
    loading = migrates = true;
    for (auto &[name, bytes] : values)
      bytes = grid->communicator().broadcast(bytes);
  }

private:
  struct Kept {
    std::vector<Block> blocks;
    std::vector<char> bytes;
  };

  bool holds_points(const std::string &name) const override { return arrays.count(name) > 0; }

  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override {
    Kept &kept = arrays[name];
    const std::vector<Block> &blocks = grid->all_blocks();
    if (!loading) {
      kept = {blocks, {own, own + grid->own_points() * n_fields * bytes}};
      return;
    }
    const auto is_same = [](const Block &a, const Block &b) {
      return a.box == b.box && a.owner == b.owner;
    };
    if (std::equal(blocks.begin(), blocks.end(), kept.blocks.begin(), kept.blocks.end(), is_same))
      std::copy(kept.bytes.begin(), kept.bytes.end(), own);
    else // A field at a time keeps the messages small.
      for (int f = 0; f < n_fields; ++f)
        redistribute(grid->communicator(), {kept.blocks, kept.bytes.data(), n_fields, f},
                     {blocks, own, n_fields, f}, bytes);
    if (migrates)
      arrays.erase(name);
  }

  std::map<std::string, Kept> arrays;
  bool migrates = false;
};

} // namespace tarn
