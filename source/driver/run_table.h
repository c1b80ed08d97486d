// The table of a study: a column for each key or constant, and a row for each run.
#pragma once

#include "text/table_cells.h"

#include <tarn/parameters.h>

#include <filesystem>

namespace tarn {

class RunTable {
public:
  enum class Role { key, constant, name, weight, remark };
  struct Column {
    Role role;
    std::string name; // as the manual or the case spells it
  };
  struct Row {
    std::size_t line;
    Cells cells; // one for each column, with decimal points
    double weight = 1;
  };

  /// The `constants` are the texts of Constants that the runs start from. Throws an InputError.
  RunTable(const std::filesystem::path &path, const std::vector<std::string> &constants);

  /// Returns the row's keys as for --set. A file that is not beside the table is left to be found
  /// beside the case, in `case_folder`. Throws an InputError.
  std::vector<std::string> settings(const Row &row, const std::filesystem::path &case_folder) const;

  /// Changes the row's constants where they stand, so that later ones follow. Throws an InputError.
  void set_constants(const Row &row, Parameters &parameters) const;

  /// Names the row for a message, and the column of that key or constant if the row sets it.
  std::string place(const Row &row, const std::string &column = "") const;

  std::vector<Column> columns;
  std::vector<Row> rows;

private:
  void read_numbers(char separator);
  void read_weights();

  std::filesystem::path path;
};

} // namespace tarn
