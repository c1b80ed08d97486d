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
  /// Each of `settings` is "Section/Key=value". Throws one InputError that lists every fault.
  CaseFile(const std::filesystem::path &path, const std::vector<std::string> &settings);

  /// The error's message, led by the file and line of its key.
  std::string explain(const InputError &error) const;

  Parameters parameters;

private:
  std::filesystem::path path;
  std::map<std::string, std::string> origins;
};

/// Every key with its value and meaning, as a parameter file.
std::string as_parameter_file(Parameters parameters);

/// "Section/Key" as the manual spells it. An unknown one is an InputError.
std::string canonical_key(const std::string &name);

/// The data files that the parameters name.
std::vector<std::filesystem::path> data_files(Parameters parameters);

} // namespace tarn
