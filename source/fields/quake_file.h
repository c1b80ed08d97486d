#pragma once

// The value of Physics/Earthquake, and the kinds of file that it may name.

#include "text/file_source.h"

namespace tarn {

/// The point of a patch that a file gives. SIFT has the middle of the lower edge, with the depth of
/// the upper one.
enum class PatchPoint { top, centre, bottom, sift };

/// What follows "file:" for an earthquake.
struct QuakeFile {
  enum class Format { table, segments, fsp, dtopo_list, dtopo_grids, raster };

  /// Without `evaluate`, an expression is left as NaN. Throws an InputError.
  explicit QuakeFile(const std::string &text, const FileSource::Evaluate &evaluate = {});

  /// Tells it by the file's content, as the endings are many.
  Format format() const;

  std::string name() const { return source.path.string(); }

  FileSource source;
  std::string own_options; // as they were written, beside those of `source`
  std::optional<PatchPoint> position;
  std::optional<bool> is_instant;
  std::vector<std::pair<std::string, double>> unit_sources; // names, and factors on their slips

private:
  void read_option(const std::string &name, const std::string &word,
                   const FileSource::Evaluate &evaluate);
};

/// Returns the words of a line, between spaces, commas or semicolons.
std::vector<std::string> loose_words(std::string_view line);

/// Returns the number that a word holds, also as Fortran writes it.
std::optional<double> loose_number(const std::string &word);

} // namespace tarn
