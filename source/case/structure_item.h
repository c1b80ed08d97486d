// One item of a key of Structures, and the file that it may name.
#pragma once

#include "case/structure.h"
#include "gis/vector_file.h"

namespace tarn {

/// "NAME: x, y, x, y, a=1", "file: PATH, column=c, a=1" or "NAME: file: PATH", taken apart.
struct StructureItem {
  explicit StructureItem(const std::string &text); // Throws an InputError.

  std::string name;
  std::string file;                     // the path and the file's own options, if it names one
  std::vector<std::string> coordinates; // or else these
  std::vector<std::pair<std::string, std::string>> options;
};

/// Applies a change to each path in the value of such a key.
std::string change_structure_paths(const std::string &text, const PathChange &change);

/// Reads a table with a row for each corner, or for each line of two. `heights` is the column that
/// may hold a height for each corner, if no z does.
LineFile read_line_table(const FileSource &source, const Frame &frame, int dim,
                         const std::string &heights);

/// Returns whether an attribute is named for an option, with or without a unit.
bool is_named_for(const std::string &attribute, const std::string &option);

/// Makes a structure of each line in the item's file. They start as copies of `common`.
std::vector<Structure> read_structure_file(const FieldReader &reader, const StructureItem &item,
                                           const Structure &common,
                                           const std::vector<std::string> &options);

} // namespace tarn
