#pragma once

// The output folder. All of this is for the root.

#include <filesystem>
#include <vector>

namespace tarn {

/// parameters.prm starts with this, which marks a folder as that of a run.
constexpr const char *record_heading = "# Written by Tarn";

/// Throws an InputError if the results cannot go to `folder`, or would take the place of one of
/// `inputs` or of a file that no run wrote. It changes nothing.
void check_output_folder(const std::filesystem::path &folder,
                         const std::vector<std::filesystem::path> &inputs);

/// Makes a folder and keeps other runs out of it. The system lets go of it if the run is killed.
class FolderLock {
public:
  explicit FolderLock(const std::filesystem::path &folder); // Throws an InputError.
  ~FolderLock();
  FolderLock(const FolderLock &) = delete;
  FolderLock &operator=(const FolderLock &) = delete;

private:
  std::filesystem::path path;
  int descriptor = -1;
};

/// Moves an earlier run's results into a new folder inside `folder`. Returns that, or nothing.
std::filesystem::path set_results_aside(const std::filesystem::path &folder);

/// Does the same for a run that goes on, with only those results that its earlier end wrote.
std::filesystem::path set_final_results_aside(const std::filesystem::path &folder);

/// Removes what a killed run left half written.
void remove_drafts(const std::filesystem::path &folder);

} // namespace tarn
