#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace tarn {

/// "kind: rest" as its normalised kind and its rest. Without a colon, all of it is the kind.
std::pair<std::string, std::string> split_kind(const std::string &text);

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

/// The file that a field or a boundary names, if any.
std::optional<FileSource> file_named_in(const std::string &text);

/// A field or boundary with the path of its file, if it has one, made absolute against `folder`.
std::string with_absolute_path(const std::string &text, const std::filesystem::path &folder);

} // namespace tarn
