#pragma once

#include "driver/command_line.h"
#include "driver/run_table.h"
#include "driver/study_table.h"
#include "parameters/case_file.h"

namespace tarn {

/// The runs that --table and --vary ask for. Nothing here communicates, and faults are InputErrors.
class StudyPlan {
public:
  explicit StudyPlan(const Arguments &arguments);

  /// Returns each row with each combination of the varied values, all waiting.
  StudyTable list_runs() const;

  CaseFile read_case(const StudyRun &run) const;

  /// Reads the input of a table's runs as far as needs no grid, and lists all faults in one error.
  /// It passes over those that `are_done`.
  void check(const std::vector<StudyRun> &runs,
             const std::function<bool(const StudyRun &, const Parameters &)> &are_done) const;

  /// Leads an error's message with the run's row, and the column that is at fault.
  std::string explain(const StudyRun &run, CaseFile &file, const InputError &error) const;

private:
  void add_variation(const std::string &variation);
  std::string folder_name(const StudyRun &run) const;
  std::size_t own_columns() const { return table ? table->columns.size() : 0; }

  const Arguments &arguments;
  std::vector<std::pair<std::string, std::vector<std::string>>> varied; // keys and their values
  std::optional<RunTable> table;
};

} // namespace tarn
