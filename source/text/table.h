#pragma once

#include "text/file_source.h"
#include "text/table_cells.h"
#include "text/units.h"

namespace tarn {

/// The rows and columns of a text file, found among its titles, comments and footers.
class Table {
public:
  /// A row of places starts with a name, like a title or a footer, and may lack any number.
  enum class Rows { values, places };

  explicit Table(const FileSource &source, Rows content = Rows::values); // Throws an InputError.

  const std::string &name() const { return file; }
  std::size_t n_rows() const { return rows.size(); }
  std::size_t n_columns() const { return kinds.size(); }

  /// Returns the header's names, or none if there is no header.
  const Cells &names() const { return header; }

  /// Returns the words of a column's name, and then those of its unit if that has a line of its
  /// own.
  Cells words(std::size_t column) const;

  /// Returns a column's cell in the line of units, or nothing.
  std::string unit(std::size_t column) const;

  /// Returns the lines after the rows that hold only a word or two, as "file:line" and their text.
  const std::vector<std::pair<std::string, std::string>> &bare_names() const { return bare; }

  const std::vector<std::string> &preamble() const { return above; }

  /// Returns what most of a column's cells hold, gaps aside.
  CellKind kind(std::size_t column) const { return kinds[column]; }

  /// Returns the column with this name, or this number counted from 1.
  std::size_t find_column(const std::string &name) const;

  const std::string &text(std::size_t row, std::size_t column) const;

  /// Returns nothing for a gap. Any other text is an InputError.
  std::optional<double> number(std::size_t row, std::size_t column) const;

  /// Returns a place's x or y, for which a gap is an InputError too.
  double coordinate(std::size_t row, std::size_t column, int axis) const;

  /// Returns "file:line", for messages.
  std::string place(std::size_t row) const;

private:
  struct Row {
    std::size_t line;
    Cells cells;
  };

  void find_header(char separator, std::size_t width);
  void fit_columns(char separator);
  char mark_of(std::size_t column) const;

  std::string file;
  std::vector<std::string> above;
  Cells header, units;
  std::vector<std::pair<std::string, std::string>> bare;
  std::vector<Row> rows;
  std::vector<CellKind> kinds;
  bool is_mark_given;
  char usual_mark = '.';           // with this separator; 0 if neither is
  mutable std::vector<char> marks; // the decimal mark of each column, or 0 until it is needed
};

/// Returns what a table's header, line of units and comments say about a column. If it `is_alone`
/// with values, a comment or a column of units that names no column is about it too.
Label label_of(const Table &table, std::size_t column, bool is_alone = false);

/// Returns the metres in the unit of a column of coordinates, if its label names one.
std::optional<double> length_unit_of(const Table &table, std::size_t column);

/// The rows' times in a table that gives them as dates or as times of day.
struct Timeline {
  /// Returns nothing if the table has neither. Throws an InputError.
  static std::optional<Timeline> of(const Table &table, const FileSource &source,
                                    const std::string &start_date);

  std::vector<std::size_t> columns;
  std::vector<std::optional<double>> times; // since the start of the run

  /// The rows follow a clock that was put back, and so may truly be out of order.
  bool is_sorted_by_clock = false;
};

} // namespace tarn
