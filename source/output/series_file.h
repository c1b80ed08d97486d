#pragma once

#include "grid/archive.h"
#include "output/result_file.h"

#include <optional>

namespace tarn {

/// A CSV file with a row for each step, or at fixed intervals. Those are linear between steps, so
/// that a series never changes the result. All but `persist` is for the root.
class SeriesFile {
public:
  SeriesFile(std::filesystem::path path, const std::vector<std::string> &names,
             std::optional<double> interval);

  void add(double time, std::vector<double> values);
  /// Returns a column at `time`, on the straight way from its last step to a `later` value.
  double on_the_way(std::size_t column, double time, double later, double value) const {
    return previous[column] +
           (time - previous_time) / (later - previous_time) * (value - previous[column]);
  }
  void flush();
  /// Adds a row for the last step if it has none.
  void finish();

  void persist(const Communicator &communicator, Archive &archive); // Collective.
  /// Cuts the file back to where it was when it was saved.
  void reopen();

private:
  void append_row(double time, const std::vector<double> &after, double share);

  std::filesystem::path path;
  std::optional<double> interval;
  std::optional<ResultFile> file;
  std::string header = "time", text;
  std::vector<double> previous;
  double previous_time = 0, next_row = 0, last_written = 0;
  std::size_t length = 0;
};

} // namespace tarn
