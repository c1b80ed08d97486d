#include "output/folder.h"

#include "output/result_file.h"
#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <regex>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

namespace tarn {
namespace {

namespace fs = std::filesystem;

constexpr const char *folder_key = "Output/Directory";

/// Returns a pattern for what may come before the name of a map: nothing, or a window of this run
/// or of the folder's last one. Files that only look like a window's are the user's.
std::string map_prefixes(const Parameters::Output &output) {
  std::vector<std::string> names;
  names.reserve(output.windows.size());
  for (const Parameters::Place &window : output.windows)
    names.push_back(window.name);
  std::ifstream record(fs::path(output.directory) / "parameters.prm");
  for (std::string line; std::getline(record, line);)
    if (line.rfind("  set Window ", 0) == 0)
      for (const std::string &window : split(line.substr(line.find('=') + 1), ';'))
        names.emplace_back(trim(window.substr(0, window.find(':'))));
  std::string pattern = "(";
  for (const std::string &name : names)
    pattern += is_window_name(name) ? name + "_|" : "";
  return pattern + ")";
}

std::string final_names(const Parameters::Output &output) {
  // GIS programs keep a map's statistics beside it, and would show the next map by them.
  return R"(summary\.json|report\.html|(final|maxima)\.csv|)" + map_prefixes(output) +
         R"((max_(depth|surface|speed|height)|arrival_time|hazard)\.tif(\.aux\.xml|\.ovr)?)";
}

std::string result_names(const Parameters::Output &output) {
  return final_names(output) + "|" + map_prefixes(output) +
         R"(solution\.nc|parameters\.prm|(gauges|sections|structures)\.csv|)"
         R"(solution(\.pvd|_\d+\.vtu)|checkpoint(-previous|-damaged)?\.tarn)";
}

/// Checkpoints come first, since they must not outlast the results that they rely on.
std::vector<fs::path> files_named(const fs::path &folder, const std::regex &names) {
  std::vector<fs::path> found;
  std::error_code ignored;
  for (const fs::directory_entry &entry : fs::directory_iterator(folder, ignored))
    if (std::regex_match(entry.path().filename().string(), names))
      found.push_back(entry.path());
  std::sort(found.begin(), found.end(), [](const fs::path &a, const fs::path &b) {
    return std::pair(a.extension() != ".tarn", a) < std::pair(b.extension() != ".tarn", b);
  });
  return found;
}

/// parameters.prm is copied, since it marks the folder and may be the case that is running.
fs::path set_aside(const fs::path &folder, const std::vector<fs::path> &files) {
  if (files.empty())
    return {};
  long last = 0;
  for (const fs::path &earlier : files_named(folder, std::regex(R"(earlier-\d{1,9})")))
    last = std::max(last, std::stol(earlier.filename().string().substr(8)));
  fs::path target = folder / fmt::format("earlier-{}", last + 1);
  fs::create_directory(target);
  if (fs::exists(folder / "parameters.prm"))
    fs::copy_file(folder / "parameters.prm", target / "parameters.prm");
  for (const fs::path &file : files)
    if (file.filename() != "parameters.prm")
      fs::rename(file, target / file.filename());
  return target;
}

} // namespace

bool is_window_name(const std::string &name) {
  return !name.empty() && name.size() <= 64 && std::regex_match(name, std::regex(R"(\w[\w-]*)"));
}

void check_output_folder(const Parameters::Output &output, const std::vector<fs::path> &inputs) {
  const fs::path folder = output.directory;
  std::error_code ignored;
  fs::path existing = fs::absolute(folder);
  while (!fs::exists(existing, ignored) && existing.has_relative_path())
    existing = existing.parent_path();
  if (!fs::is_directory(existing, ignored) || access(existing.c_str(), W_OK | X_OK) != 0)
    throw InputError(folder_key,
                     existing.string() +
                         " is not a folder that you can write to. Choose another with --output.");
  const bool holds_a_run =
      file_holds(folder / "parameters.prm", record_heading, std::strlen(record_heading));
  for (const fs::path &result : files_named(folder, std::regex(result_names(output)))) {
    const bool is_input = std::any_of(inputs.begin(), inputs.end(), [&](const fs::path &input) {
      return fs::equivalent(input, result, ignored);
    });
    if (is_input || !holds_a_run)
      throw InputError(folder_key,
                       fmt::format("the results would replace {}, which {}. Choose another "
                                   "folder with --output.",
                                   result.string(),
                                   is_input ? "this case reads" : "no run of Tarn wrote"));
  }
}

FolderLock::FolderLock(const fs::path &folder) : path(folder / ".tarn-lock") {
  std::error_code error;
  fs::create_directories(folder, error);
  for (struct stat status = {}; status.st_nlink == 0;) {
    // Its last holder may remove the file between the opening and the locking.
    if (descriptor >= 0)
      close(descriptor);
    descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
      throw InputError(
          folder_key,
          fmt::format("the folder {} cannot be written to: {}. Choose another with --output.",
                      folder.string(), error ? error.message() : std::strerror(errno)));
    // Some clusters' file systems have no locks, which is no reason to refuse a run.
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      close(descriptor);
      throw InputError(folder_key, "another run is writing to " + folder.string() +
                                       ". Wait for it, or choose another folder with --output.");
    }
    if (fstat(descriptor, &status) != 0)
      break;
  }
}

FolderLock::~FolderLock() {
  unlink(path.c_str());
  close(descriptor);
}

fs::path set_results_aside(const Parameters::Output &output) {
  return set_aside(output.directory,
                   files_named(output.directory, std::regex(result_names(output))));
}

fs::path set_final_results_aside(const Parameters::Output &output) {
  const fs::path folder = output.directory;
  // Those of a stop only say how far the run had come.
  if (file_holds(folder / "summary.json", R"("status": "stopped")", 100)) {
    fs::remove(folder / "report.html");
    fs::remove(folder / "summary.json");
  }
  return set_aside(folder, files_named(folder, std::regex(final_names(output))));
}

void remove_drafts(const Parameters::Output &output) {
  const std::regex names("(" + result_names(output) + R"()(\.warped|\.crs)?\.part)");
  for (const fs::path &draft : files_named(output.directory, names))
    fs::remove(draft);
}

} // namespace tarn
