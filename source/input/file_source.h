#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace tarn {

/// What follows "file:" in a field.
struct FileSource {
  explicit FileSource(const std::string &text);

  double convert(double stored) const { return stored * scale + offset; }

  std::filesystem::path path;
  std::string options; // as they were written
  double scale = 1, offset = 0;
  std::optional<double> nodata;
  std::string column;
  bool hold = false; // a table's first and last values continue beyond its ends
};

} // namespace tarn
