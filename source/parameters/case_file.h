#pragma once

#include <tarn/exceptions.h>
#include <tarn/parameters.h>

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace tarn {

/// A parameter file with the command line's changes. It remembers where each value came from.
class CaseFile {
public:
  /// Each of `settings` is "Section/Key=value". Only a file that cannot be read is an InputError
  /// here. A value at fault is noted and left out.
  CaseFile(const std::filesystem::path &path, const std::vector<std::string> &settings);

  void throw_first_fault() const;

  /// Notes an error at the line of its key, unless it has been noted.
  void add_fault(const InputError &error);

  bool is_sound(const std::string &key) const;

  /// Gives a line for each fault, led by its file and line, in their order.
  std::string explain_faults() const;

  Parameters parameters;

private:
  std::filesystem::path path;
  struct Origin {
    std::size_t statement;
    std::string place;
  };
  std::map<std::string, Origin> origins;          // by the key
  std::multimap<std::size_t, std::string> faults; // by the statement
  std::set<std::string> noted;
};

/// Writes every key with its value and meaning, as a parameter file.
std::string as_parameter_file(Parameters parameters);

/// Returns "Section/Key" as the manual spells it. An unknown one is an InputError.
std::string canonical_key(const std::string &name);

std::vector<std::filesystem::path> data_files(Parameters parameters);

} // namespace tarn
