#include "output/folder.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>
#include <unistd.h>

#include <fstream>
#include <regex>

namespace tarn {
namespace {

namespace fs = std::filesystem;

constexpr const char *key = "Output/Directory";

/// The files in `folder` that have the name of a result.
std::vector<fs::path> results_in(const fs::path &folder) {
  static const std::regex names(
      R"(summary\.json|parameters\.prm|(final|gauges|maxima)\.csv|solution(\.pvd|_\d+\.vtu))");
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder, ignored))
    if (std::regex_match(entry.path().filename().string(), names))
      found.push_back(entry.path());
  return found;
}

bool holds_a_run(const fs::path &folder) {
  std::ifstream file(folder / "parameters.prm");
  std::string line;
  return std::getline(file, line) && line.rfind(record_heading, 0) == 0;
}

} // namespace

void check_output_folder(const Parameters &parameters, const std::vector<fs::path> &inputs) {
  const fs::path folder = fs::absolute(parameters.output.directory);
  std::error_code ignored;
  fs::path existing = folder;
  while (!fs::exists(existing, ignored) && existing.has_relative_path())
    existing = existing.parent_path();
  if (!fs::is_directory(existing, ignored) || access(existing.c_str(), W_OK | X_OK) != 0)
    throw InputError(key, fmt::format("{} is not a folder that you can write to. Choose another "
                                      "with --output.",
                                      existing.string()));
  for (const fs::path &result : results_in(folder)) {
    const bool is_input = std::any_of(inputs.begin(), inputs.end(), [&](const fs::path &input) {
      return fs::equivalent(input, result, ignored);
    });
    if (is_input || !holds_a_run(folder))
      throw InputError(key, fmt::format("the results would replace {}, which {}. Choose another "
                                        "folder with --output.",
                                        result.string(),
                                        is_input ? "this case reads" : "no run of Tarn wrote"));
  }
}

void prepare_output_folder(const Parameters &parameters) {
  const fs::path folder = parameters.output.directory;
  std::error_code error;
  fs::create_directories(folder, error);
  if (error)
    throw InputError(key, fmt::format("the folder {} cannot be made: {}. Choose another with "
                                      "--output.",
                                      folder.string(), error.message()));
  for (const fs::path &result : results_in(folder))
    if (result.filename() != "parameters.prm")
      fs::remove(result, error);
}

} // namespace tarn
