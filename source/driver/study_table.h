#pragma once

#include "output/error_norms.h"

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace tarn {

struct StudyRun {
  /// Fills in the figures from the run's folder inside `study_folder`.
  void read_summary(const std::filesystem::path &study_folder);

  std::vector<std::string> values; // one for each varied key
  std::string folder, status = "waiting", message;
  Index cells = {1, 1};
  std::map<std::string, double> figures; // by the name of their column
  std::string reference;                 // against which the errors were measured
};

/// The content of study.csv.
struct StudyTable {
  /// Throws an InputError if `folder` holds a study.csv or a report.html that is not Tarn's.
  static void check_folder(const std::filesystem::path &folder);

  bool varies_cells() const;

  /// Adds observed orders among the runs that differ only in their cells. Those without an exact
  /// solution get their errors from the finest of them.
  void compare_resolutions(const std::filesystem::path &folder);

  void write(const std::filesystem::path &folder) const;
  void write_report(const std::filesystem::path &folder, const std::string &title) const;

  std::vector<std::string> keys;
  std::vector<StudyRun> runs;
};

} // namespace tarn
