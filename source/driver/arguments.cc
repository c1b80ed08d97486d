#include "driver/command_line.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <map>

namespace tarn {

const char *const usage =
    R"(Tarn solves the shallow water equations with a fifth-order HWENO scheme.

Usage:
  [mpirun -n P] tarn CASE.prm [OPTION]...   run a case
  tarn check CASE.prm [OPTION]...           describe a case and time it; write nothing
  tarn study CASE.prm --vary "Section/Key=a|b|c"... [OPTION]...
                                            run every combination and tabulate it in study.csv
  tarn study CASE.prm --table RUNS.csv [OPTION]...
                                            run each row of a table of keys and constants, and
                                            map the floods of all; --vary may be added
  tarn parameters                           print every key with its default and meaning
  tarn --help | --version

Options:
  --set "Section/Key=value"   as if the file ended with this value; may be repeated
  --output DIR                write the results to DIR
  --threads N                 threads for each rank; left out, its share of the cores
  --resume                    go on from the checkpoint in the output folder, if there is one
  --quiet                     print only errors and warnings

Paths in a case and in --set are relative to the case file, and those in a table to the table.
TARN_SIMD=NAME in the environment picks one of the instruction sets that --version lists.
Exit status: 0 done, 1 the run failed, 2 the input was refused, 3 stopped with a checkpoint.
)";

namespace {

int parse_threads(const std::string &text) {
  const double count = to_number(text).value_or(0);
  if (count < 1 || count > 4096 || count != static_cast<int>(count))
    throw InputError("--threads: " + in_quotes(text) +
                     " is no count. Give a whole number from 1 to 4096.");
  return static_cast<int>(count);
}

} // namespace

Arguments::Arguments(const std::vector<std::string> &words) {
  const std::map<std::string, Command> commands = {
      {"check", Command::check}, {"study", Command::study}, {"parameters", Command::parameters}};
  for (std::size_t n = 0; n < words.size(); ++n) {
    const std::string &word = words[n];
    const std::string option = word.substr(0, word.find('='));
    const auto value = [&] {
      const bool joined = option.size() < word.size();
      std::string given = joined               ? word.substr(option.size() + 1)
                          : ++n < words.size() ? words[n]
                                               : "";
      if (given.empty() || given.rfind("--", 0) == 0)
        throw InputError(option + " needs a value. See tarn --help.");
      return given;
    };
    if (word == "--help" || word == "-h" || word == "--version") {
      command = word == "--version" ? Command::version : Command::help;
      return;
    }
    if (option == "--set")
      settings.push_back(value());
    else if (option == "--vary")
      variations.push_back(value());
    else if (option == "--table" && table)
      throw InputError("--table is given twice. Put all runs into one table.");
    else if (option == "--table")
      table = value();
    else if (option == "--output")
      output = value();
    else if (option == "--threads")
      threads = parse_threads(value());
    else if (word == "--quiet")
      quiet = true;
    else if (word == "--resume")
      resume = true;
    else if (word.rfind('-', 0) == 0)
      throw InputError("the option " + in_quotes(word) + " is unknown. " +
                       suggest(option, {"--set", "--vary", "--table", "--output", "--threads",
                                        "--resume", "--quiet", "--help", "--version"}));
    else if (command == Command::run && case_file.empty() && commands.count(word) > 0)
      command = commands.at(word);
    else if (case_file.empty() && command != Command::parameters)
      case_file = word;
    else
      throw InputError(in_quotes(word) + " is one word too many. Put a value with spaces in "
                                         "quotes, and see tarn --help.");
  }
  if (case_file.empty() && command != Command::parameters)
    throw InputError("no case is named. Write tarn CASE.prm, or see tarn --help.");
  if ((command == Command::study) == (variations.empty() && !table))
    throw InputError(
        "study and --vary go together, or study and --table. Write tarn study CASE.prm --vary "
        "\"Section/Key=a|b\", or tarn study CASE.prm --table RUNS.csv.");
}

} // namespace tarn
