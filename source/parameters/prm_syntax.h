#pragma once

// The syntax of deal.II's parameter files. ParameterHandler's own parser stops at the first fault
// and forgets the line of each value, which later messages need.

#include <filesystem>
#include <string>
#include <vector>

namespace tarn {

/// A "set" or "subsection" line, or one that is at fault.
struct Statement {
  std::string origin;           // "file:line"
  std::filesystem::path folder; // against which its paths count
  std::string section;          // nested ones are joined by "/"
  std::string name;             // empty for "subsection"
  std::string value;
  std::string fault;
};

/// Returns the statements of a file and of those that it includes.
std::vector<Statement> read_statements(const std::filesystem::path &path);

/// Escapes a value as it must be written in a file.
std::string escape_value(const std::string &value);

} // namespace tarn
