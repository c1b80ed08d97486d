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

  std::vector<std::string> values; // one for each of the table's keys
  std::string name;                // for people
  std::size_t row = 0;             // among those of --table
  double weight = 1;
  std::string own_folder, folder; // The second is empty until the run's input has been read.
  std::string status = "waiting", message;
  Index cells = {1, 1};
  std::map<std::string, double> figures; // by the name of their column
  std::string reference;                 // against which the errors were measured
  std::vector<double> gauge_figures;     // for the first of the table's gauge columns, or NaN
  std::vector<std::string> areas;        // of which it has maps
};

struct StudySeries {
  std::string name, quantity;
  bool is_measured;
};

/// The content of study.csv.
struct StudyTable {
  /// Throws an InputError if `folder` holds a study.csv or a report.html that is not Tarn's.
  static void check_folder(const std::filesystem::path &folder);

  /// Returns whether study.csv has a column of this name for every study.
  static bool has_column(const std::string &name);

  bool varies_cells() const;

  /// Takes in what a finished run's digest says.
  void read_digest_of(StudyRun &run, const std::filesystem::path &study_folder);

  /// Adds observed orders among the runs that differ only in their cells. Those without an exact
  /// solution get their errors from the finest of them.
  void compare_resolutions(const std::filesystem::path &folder);

  void write(const std::filesystem::path &folder) const;

  std::vector<std::string> keys;
  std::vector<bool> is_input; // for each key, or else it is a name, a weight or a remark
  std::vector<StudyRun> runs;
  /// Those of all finished runs together.
  std::vector<std::string> gauge_columns, areas;
  std::vector<StudySeries> series;
};

} // namespace tarn
