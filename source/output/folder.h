#pragma once

#include <tarn/parameters.h>

// The output folder. All of this is for the root.

#include <filesystem>
#include <vector>

namespace tarn {

/// parameters.prm starts with this, which marks a folder as that of a run.
constexpr const char *record_heading = "# Written by Tarn";

/// Returns whether it can begin the names of a window's files.
bool is_window_name(const std::string &name);

/// Throws an InputError if the results cannot go to their folder, or would take the place of one of
/// `inputs` or of a file that no run wrote. It changes nothing.
void check_output_folder(const Parameters::Output &output,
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

/// Moves an earlier run's results into a new folder inside its own. Returns that, or nothing.
std::filesystem::path set_results_aside(const Parameters::Output &output);

/// Does the same for a run that goes on, with only those results that its earlier end wrote.
std::filesystem::path set_final_results_aside(const Parameters::Output &output);

/// Removes what a killed run left half written.
void remove_drafts(const Parameters::Output &output);

} // namespace tarn
