#pragma once

#include <optional>
#include <string>
#include <vector>

namespace tarn {

struct Arguments {
  enum class Command { run, check, study, parameters, help, version };

  /// From the words after the program's name. Throws an InputError.
  explicit Arguments(const std::vector<std::string> &words);

  Command command = Command::run;
  std::string case_file;
  std::vector<std::string> settings, variations;
  std::optional<std::string> output;
  std::optional<int> threads;
  bool quiet = false, resume = false;
};

extern const char *const usage;

} // namespace tarn
