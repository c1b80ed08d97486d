#include "driver/command_line.h"

#include "driver/case_run.h"
#include "driver/study_digest.h"
#include "driver/study_plan.h"
#include "driver/study_report.h"
#include "output/combined_maps.h"
#include "output/observers.h"
#include "output/result_file.h"
#include "parameters/case_file.h"
#include "text/text.h"

#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <optional>

namespace tarn {
namespace {

namespace fs = std::filesystem;

constexpr const char *stamp_name = "inputs.txt";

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

bool is_done(const Parameters &parameters, bool has_maps) {
  const fs::path folder = parameters.output.directory;
  std::ifstream file(folder / stamp_name);
  return file && std::string(std::istreambuf_iterator<char>(file), {}) == stamp_of(parameters) &&
         fs::exists(folder / "summary.json") && has_digest(parameters, has_maps) &&
         (parameters.output.formats.count(Format::csv) == 0 || fs::exists(folder / "final.csv"));
}

class Study {
public:
  Study(const Communicator &communicator, const Arguments &arguments)
      : communicator(communicator), arguments(arguments),
        progress(communicator.is_root(), arguments.quiet) {
    communicator.together([&] { table = plan.emplace(arguments).list_runs(); });
  }

  bool run() {
    communicator.on_root([&] {
      plan->check(table.runs, [&](const StudyRun &run, const Parameters &parameters) {
        return is_done(in_own_folder(run, parameters), has_maps(parameters.output));
      });
    });
    std::size_t n_done = 0;
    for (std::size_t n = 0; n < table.runs.size(); ++n) {
      StudyRun &run = table.runs[n];
      const std::string outcome = attempt(run);
      n_done += run.status == "done" ? 1 : 0;
      progress.say(fmt::format("[{}/{}] {}: {}", n + 1, table.runs.size(), run.name, outcome));
      if (has_started)
        communicator.on_root([&] { update_table(run.status == "stopped"); });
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
      for (const std::string &warning : write_maps_and_page(table, folder, title))
        progress.warn(warning);
    });
    const std::string path = (folder / "study.csv").string();
    progress.say("The table is " + path + ", and the report " + (folder / "report.html").string());
    if (!table.areas.empty())
      progress.say(
          "The maps over the runs are study_max_depth.tif and study_flood_share.tif there");
    if (n_done < table.runs.size())
      throw RunError(fmt::format("{} of {} runs did not finish. {} says why.",
                                 table.runs.size() - n_done, table.runs.size(), path));
    return true;
  }

private:
  /// Scenarios are there to be mapped, unless they ask for no files at all. Runs that only vary a
  /// key pay for maps only if they keep their maxima anyway.
  bool has_maps(const Parameters::Output &output) const {
    return needs_maxima(output) ||
           (arguments.table && (output.wet_depth || !output.formats.empty()));
  }

  /// The table grows with the runs, so it is renewed only as often as costs a small share of the
  /// time.
  void update_table(bool is_last) {
    if (!is_last && since_table.seconds() < 20 * seconds_of_table)
      return;
    const Stopwatch watch;
    table.write(folder);
    seconds_of_table = watch.seconds();
    since_table = {};
  }

  Parameters in_own_folder(const StudyRun &run, Parameters parameters) const {
    parameters.output.directory =
        (fs::absolute(arguments.output.value_or(parameters.output.directory)) / run.own_folder)
            .string();
    // Runs are compared with the finest through their tables.
    if (table.varies_cells() && parameters.exact_solution.surface.empty())
      parameters.output.formats.insert(Format::csv);
    return parameters;
  }

  /// Sets the run's status, and returns what became of it in words.
  std::string attempt(StudyRun &run) {
    std::optional<CaseFile> file;
    try {
      communicator.together([&] { file = plan->read_case(run); });
      file->throw_first_fault();
      return carry_out(run, in_own_folder(run, file->parameters),
                       has_maps(file->parameters.output));
    } catch (const InputError &error) {
      run.status = "refused";
      run.message = file ? plan->explain(run, *file, error) : error.what();
    } catch (const RunError &error) {
      run.status = "failed";
      run.message = error.what();
    }
    return run.status + ": " + run.message;
  }

  std::string carry_out(StudyRun &run, const Parameters &parameters, bool with_maps) {
    folder = fs::path(parameters.output.directory).parent_path();
    title = parameters.output.title;
    run.folder = run.own_folder;

    bool skip = false;
    communicator.on_root([&] {
      StudyTable::check_folder(folder);
      skip = is_done(parameters, with_maps);
    });
    skip = communicator.max(skip ? 1 : 0) > 0;
    if (skip)
      claim_folder();
    else if (!simulate(parameters, with_maps))
      return run.status = "stopped";
    run.status = "done";
    communicator.on_root([&] {
      run.read_summary(folder);
      table.read_digest_of(run, folder);
    });
    return skip ? "done before" : "done";
  }

  void claim_folder() {
    communicator.on_root([&] {
      if (lock)
        return;
      lock.emplace(folder);
      // They would pass for those of this study, if it stops early or has none.
      CombinedMaps::remove_from(folder);
    });
    has_started = true;
  }

  /// Returns false if it was asked to stop.
  bool simulate(const Parameters &parameters, bool with_maps) {
    const fs::path stamp = fs::path(parameters.output.directory) / stamp_name;
    CaseRun simulation(communicator, parameters, &known_warnings,
                       with_maps ? Purpose::study_with_maps : Purpose::study);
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
    communicator.on_root([&] {
      write_digest(simulation.problem(), summary.status.time, with_maps);
      write_file(stamp, stamp_of(parameters));
    });
    return true;
  }

  const Communicator &communicator;
  const Arguments &arguments;
  std::optional<StudyPlan> plan;
  StudyTable table;
  Stopwatch since_table;
  double seconds_of_table = 0;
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
