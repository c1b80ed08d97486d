#pragma once

// A run's state in a file that does not depend on the partition. It passes through the root in
// bands of rows. All calls are collective.

#include "grid/archive.h"
#include "output/checkpoint_format.h"
#include "text/reading_rules.h"

#include <fstream>

namespace tarn {

/// Returns whether the folder has a whole checkpoint of a run whose files the first edition read.
bool has_first_edition_checkpoint(const Communicator &communicator,
                                  const std::filesystem::path &folder);

class CheckpointWriter final : public Archive {
public:
  CheckpointWriter(const Grid &grid, std::filesystem::path folder, ReadingRules::Edition edition,
                   bool is_refined);

  /// Until this ends, the folder's checkpoints stay as they were.
  void close();

private:
  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override;

  std::filesystem::path folder;
  std::optional<CheckpointOutput> file;
};

class CheckpointReader final : public Archive {
public:
  /// Finds the latest whole checkpoint. If there are only damaged ones, it throws an InputError.
  CheckpointReader(const Grid &grid, std::filesystem::path folder);

  bool has_found() const { return !name_found.empty(); }

  /// Returns the rules that read the files of the run which wrote it.
  ReadingRules::Edition reading_edition() const;

  /// Changes the grid that it loads onto.
  void load_onto(const Grid &other) { grid = &other; }

  /// Keeps a damaged one that was passed over from taking the place of the good one, and returns a
  /// warning about it, or nothing.
  std::string retire_damaged() const;

private:
  void transfer(const std::string &name, char *own, int n_fields, std::size_t bytes) override;
  bool holds_points(const std::string &name) const override {
    return grid->communicator().max(static_cast<double>(index.points.count(name))) > 0;
  }

  std::filesystem::path folder;
  std::string name_found;
  std::ifstream file;
  CheckpointIndex index;
};

} // namespace tarn
