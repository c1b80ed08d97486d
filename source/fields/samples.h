#pragma once

#include "fields/conversion.h"
#include "text/table.h"

namespace tarn {

/// What the values of a table depend on.
/// A stage is the water's elevation, and takes the place of the time.
enum class Abscissa { x, y, time, stage };

const char *name_of(Abscissa abscissa);

/// One column of a table, in the order of its abscissa and without its gaps.
struct Samples {
  Abscissa abscissa;
  std::vector<double> places, values;
};

/// A table of profiles or series. All errors are InputErrors.
class SampleTable {
public:
  /// The header or the dates say what the abscissa is, or else `unnamed` does.
  SampleTable(const FileSource &source, Abscissa unnamed, const std::string &start_date,
              const ReadingRules &rules = ReadingRules());

  /// Returns the columns of numbers other than the abscissa and those that only name a row or a
  /// station.
  std::vector<std::size_t> value_columns() const;

  /// Returns the column that the options choose, or the only one.
  std::size_t chosen_column() const;

  /// Returns what the conversion of a column needs. It refers to this table.
  StoredValues stored_values(std::size_t column) const;

  /// Returns the values times `unit`, before scale= and offset=. `notes` gets what the user should
  /// check.
  Samples read(std::size_t column, std::vector<std::string> &notes, double unit = 1) const;

  const FileSource source;
  const Table table;

private:
  void find_abscissa(Abscissa unnamed, const ReadingRules &rules);
  double abscissa_unit(std::size_t column, const ReadingRules &rules) const;
  void refuse_marks(std::size_t column, const std::vector<std::size_t> &rows) const;

  Abscissa abscissa = Abscissa::time;
  Timeline axis;
};

} // namespace tarn
