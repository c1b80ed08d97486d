#include "driver/command_line.h"

#include "driver/case_run.h"
#include "driver/study_table.h"
#include "output/result_file.h"
#include "parameters/case_file.h"
#include "text/text.h"

#include <boost/crc.hpp>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <optional>

namespace tarn {
namespace {

namespace fs = std::filesystem;

constexpr const char *stamp_name = "inputs.txt";

StudyTable plan(const std::vector<std::string> &variations) {
  constexpr std::size_t most_runs = 100000;
  StudyTable table;
  table.runs.emplace_back();
  for (const std::string &variation : variations) {
    const auto refuse = [&](const std::string &cause) {
      throw InputError("--vary " + in_quotes(variation) + ": " + cause);
    };
    const std::size_t equals = variation.find('=');
    if (equals == std::string::npos || trim(variation.substr(equals + 1)).empty())
      refuse("this varies nothing. Write \"Section/Key=a|b|c\".");
    const std::string key = canonical_key(variation.substr(0, equals));
    const std::vector<std::string> values = split(variation.substr(equals + 1), '|');
    if (std::count(table.keys.begin(), table.keys.end(), key) > 0 || key == "Output/Directory")
      refuse("the study sets this key already. Remove the option.");
    if (std::set(values.begin(), values.end()).size() < values.size())
      refuse("a value comes twice. Keep one.");
    if (table.runs.size() * values.size() > most_runs)
      refuse(fmt::format("this makes more than {} runs. Vary less.", most_runs));

    table.keys.push_back(key);
    std::vector<StudyRun> product;
    for (const StudyRun &run : table.runs)
      for (const std::string &value : values)
        product.emplace_back(run).values.push_back(value);
    table.runs = product;
  }
  return table;
}

/// It depends only on the run's own values, so a study can grow without repeating anything.
std::string folder_name(const std::vector<std::string> &keys, const StudyRun &run) {
  const std::string identity =
      fmt::format("{}\n{}", fmt::join(keys, "\n"), fmt::join(run.values, "\n"));
  boost::crc_32_type checksum;
  checksum.process_bytes(identity.data(), identity.size());
  std::string name = "run-";
  for (const char c : fmt::format("{:.60} ", fmt::to_string(fmt::join(run.values, " "))))
    if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '.')
      name += c;
    else if (name.back() != '-')
      name += '-';
  return name + fmt::format("{:08x}", checksum.checksum());
}

/// Lists what a result depends on. A run whose stamp is still true is not repeated.
std::string stamp_of(Parameters parameters) {
  std::string stamp = "Tarn " TARN_VERSION "\n";
  for (const fs::path &file : data_files(parameters)) {
    std::error_code ignored;
    stamp += fmt::format("{} {} {}\n", file.string(), fs::file_size(file, ignored),
                         fs::last_write_time(file, ignored).time_since_epoch().count());
  }
  parameters.output.directory.clear();
  return stamp + as_parameter_file(parameters);
}

bool is_done(const Parameters &parameters) {
  const fs::path folder = parameters.output.directory;
  std::ifstream file(folder / stamp_name);
  return file && std::string(std::istreambuf_iterator<char>(file), {}) == stamp_of(parameters) &&
         fs::exists(folder / "summary.json") &&
         (parameters.output.formats.count(Format::csv) == 0 || fs::exists(folder / "final.csv"));
}

class Study {
public:
  Study(const Communicator &communicator, const Arguments &arguments)
      : communicator(communicator), arguments(arguments), table(plan(arguments.variations)),
        progress(communicator.is_root(), arguments.quiet) {}

  bool run() {
    std::size_t n_done = 0;
    for (std::size_t n = 0; n < table.runs.size(); ++n) {
      StudyRun &run = table.runs[n];
      const std::string outcome = attempt(run);
      n_done += run.status == "done" ? 1 : 0;
      progress.say(fmt::format("[{}/{}] {}: {}", n + 1, table.runs.size(),
                               fmt::join(run.values, " | "), outcome));
      if (has_started)
        communicator.on_root([&] { table.write(folder); });
      if (run.status == "stopped") {
        progress.say("A checkpoint is written. To go on, add --resume to the same command.");
        return false;
      }
    }
    if (!has_started)
      throw InputError(table.runs[0].message);
    communicator.on_root([&] {
      table.compare_resolutions(folder);
      table.write(folder);
      table.write_report(folder, title);
    });
    const std::string path = (folder / "study.csv").string();
    progress.say("The table is " + path + ", and the report " + (folder / "report.html").string());
    if (n_done < table.runs.size())
      throw RunError(fmt::format("{} of {} runs did not finish. {} says why.",
                                 table.runs.size() - n_done, table.runs.size(), path));
    return true;
  }

private:
  /// Sets the run's status, and returns what became of it in words.
  std::string attempt(StudyRun &run) {
    std::optional<CaseFile> file;
    try {
      std::vector<std::string> settings = arguments.settings;
      for (std::size_t k = 0; k < table.keys.size(); ++k)
        settings.push_back(table.keys[k] + "=" + run.values[k]);
      communicator.together([&] { file.emplace(arguments.case_file, settings); });
      file->throw_first_fault();
      return carry_out(run, file->parameters);
    } catch (const InputError &error) {
      run.status = "refused";
      if (file)
        file->add_fault(error);
      run.message = file ? file->explain_faults() : error.what();
    } catch (const RunError &error) {
      run.status = "failed";
      run.message = error.what();
    }
    return run.status + ": " + run.message;
  }

  std::string carry_out(StudyRun &run, Parameters parameters) {
    folder = fs::absolute(arguments.output.value_or(parameters.output.directory));
    title = parameters.output.title;
    run.folder = folder_name(table.keys, run);
    parameters.output.directory = (folder / run.folder).string();
    // Runs are compared with the finest through their tables.
    if (table.varies_cells() && parameters.exact_solution.surface.empty())
      parameters.output.formats.insert(Format::csv);

    bool skip = false;
    communicator.on_root([&] {
      StudyTable::check_folder(folder);
      skip = is_done(parameters);
    });
    skip = communicator.max(skip ? 1 : 0) > 0;
    if (skip)
      claim_folder();
    else if (!simulate(parameters))
      return run.status = "stopped";
    run.status = "done";
    communicator.on_root([&] { run.read_summary(folder); });
    return skip ? "done before" : "done";
  }

  void claim_folder() {
    communicator.on_root([&] {
      if (!lock)
        lock.emplace(folder);
    });
    has_started = true;
  }

  /// Returns false if it was asked to stop.
  bool simulate(const Parameters &parameters) {
    const fs::path stamp = fs::path(parameters.output.directory) / stamp_name;
    CaseRun simulation(communicator, parameters, &known_warnings);
    claim_folder();
    // A run with a stamp was finished, with other inputs, and so starts afresh.
    bool is_stale = false;
    communicator.on_root([&] { is_stale = fs::remove(stamp); });
    const bool resume = arguments.resume && communicator.max(is_stale ? 1 : 0) == 0;
    Progress quiet(communicator.is_root(), true);
    const Summary summary = simulation.run(quiet, resume);
    if (summary.is_stopped)
      return false;
    if (!summary.failure.empty())
      throw RunError(summary.failure);
    communicator.on_root([&] { write_file(stamp, stamp_of(parameters)); });
    return true;
  }

  const Communicator &communicator;
  const Arguments &arguments;
  StudyTable table;
  Progress progress;
  fs::path folder;
  std::string title;
  std::optional<FolderLock> lock;
  KnownWarnings known_warnings;
  bool has_started = false;
};

} // namespace

bool run_study(const Communicator &communicator, const Arguments &arguments) {
  return Study(communicator, arguments).run();
}

} // namespace tarn
