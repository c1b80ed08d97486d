#include "grid/memory_archive.h"

namespace tarn {

MemoryArchive::MemoryArchive(const Grid &origin)
    : Archive(origin, false), old_own_blocks(origin.own_blocks()), old_blocks(origin.all_blocks()) {
}

void MemoryArchive::migrate_to(const Grid &destination) {
  grid = &destination;
  loading = migrates = true;
  for (auto &[name, bytes] : values)
    bytes = grid->communicator().broadcast(bytes);
}

void MemoryArchive::transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) {
  std::vector<char> &kept = arrays[name];
  if (!loading) {
    kept.assign(own, own + grid->own_points() * n_fields * bytes);
    return;
  }
  if (!migrates) {
    std::copy(kept.begin(), kept.end(), own);
    return;
  }
  // A field at a time keeps the messages within MPI's counts.
  for (int f = 0; f < n_fields; ++f) {
    std::vector<std::vector<char>> parts(grid->communicator().size());
    for (const Block &from : old_own_blocks)
      for (const Block &to : grid->all_blocks())
        for_each_shared_row(
            from, to.box, n_fields, f, [&](std::size_t at, const Index &, std::size_t length) {
              parts[to.owner].insert(parts[to.owner].end(), kept.data() + at * bytes,
                                     kept.data() + (at + length) * bytes);
            });
    parts = grid->communicator().all_to_all(parts);
    std::vector<std::size_t> used(parts.size());
    for (const Block &from : old_blocks)
      for (const Block &to : grid->own_blocks())
        for_each_shared_row(
            to, from.box, n_fields, f, [&](std::size_t at, const Index &, std::size_t length) {
              std::copy_n(&parts[from.owner][used[from.owner]], length * bytes, own + at * bytes);
              used[from.owner] += length * bytes;
            });
  }
  arrays.erase(name);
}

} // namespace tarn
