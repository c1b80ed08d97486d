#include "driver/command_line.h"

#include "base/machine.h"
#include "base/threads.h"
#include "driver/case_run.h"
#include "driver/input_checks.h"
#include "gis/gdal_session.h"
#include "kernel/instruction_sets.h"
#include "parameters/case_file.h"
#include "text/text.h"

#include <fmt/ranges.h>

#include <cstdlib>
#include <iostream>

namespace tarn {
namespace {

enum ExitStatus { done = 0, failed = 1, refused = 2, stopped = 3 };

#ifdef TARN_WITH_QUADRUPLE
constexpr const char *precisions = "single, double, quadruple";
#else
constexpr const char *precisions = "single, double";
#endif

void choose_instruction_set() {
  const char *wanted = std::getenv("TARN_SIMD");
  if (wanted != nullptr && *wanted != 0 && !use_instruction_set(wanted))
    throw InputError("TARN_SIMD: this processor has no " + in_quotes(wanted) + ". " +
                     suggest(wanted, available_instruction_sets()));
}

struct Outcome {
  std::string text; // left to print
  ExitStatus status = done;
};

Outcome run_case(const Communicator &communicator, const Arguments &arguments) {
  std::optional<CaseFile> file;
  communicator.together([&] { file.emplace(arguments.case_file, arguments.settings); });
  if (arguments.output)
    file->parameters.output.directory = std::filesystem::absolute(*arguments.output).string();
  try {
    std::optional<CaseRun> simulation;
    try {
      file->throw_first_fault();
      simulation.emplace(communicator, file->parameters);
    } catch (const InputError &error) {
      file->add_fault(error);
      communicator.on_root([&] { find_further_faults(*file); });
      throw;
    }
    if (arguments.command == Arguments::Command::check)
      return {simulation->describe()};
    Progress progress(communicator.is_root(), arguments.quiet);
    const Summary summary = simulation->run(progress, arguments.resume);
    if (!summary.failure.empty())
      throw RunError(summary.failure);
    return {"", summary.is_stopped ? stopped : done};
  } catch (const InputError &error) {
    file->add_fault(error);
    throw InputError(file->explain_faults());
  }
}

Outcome carry_out(const Communicator &communicator, const Arguments &arguments) {
  communicator.together(choose_instruction_set);
  set_thread_count(arguments.threads ? *arguments.threads : own_cores(communicator));
  if (arguments.command == Arguments::Command::run ||
      arguments.command == Arguments::Command::study)
    catch_stop_signals();
  keep_gdal_offline();
  switch (arguments.command) {
  case Arguments::Command::help:
    return {usage};
  case Arguments::Command::version:
    return {fmt::format("tarn {}\nInstruction sets here: {}\nPrecisions: {}\n", TARN_VERSION,
                        fmt::join(available_instruction_sets(), ", "), precisions)};
  case Arguments::Command::parameters:
    return {as_parameter_file({})};
  case Arguments::Command::study:
    return {"", run_study(communicator, arguments) ? done : stopped};
  default:
    return run_case(communicator, arguments);
  }
}

} // namespace

int run_command(MPI_Comm world, const std::vector<std::string> &words) {
  const Communicator communicator(world);
  const auto report = [&](const std::exception &error, ExitStatus status) {
    if (communicator.is_root())
      std::cerr << "tarn: error: " + std::string(error.what()) + "\n" << std::flush;
    // mpirun kills the other ranks when one fails, so none may leave before the message is out.
    MPI_Barrier(communicator.get());
    return status;
  };
  try {
    const Outcome outcome = carry_out(communicator, Arguments(words));
    if (communicator.is_root())
      std::cout << outcome.text << std::flush;
    MPI_Barrier(communicator.get());
    return outcome.status;
  } catch (const InputError &error) {
    return report(error, refused);
  } catch (const RunError &error) {
    return report(error, failed);
  }
}

} // namespace tarn
