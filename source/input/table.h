#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace tarn {

/// Columns of numbers in a text file: separated by commas, semicolons, tabs or spaces, with decimal
/// points or commas, and with or without a title and a header.
class Table {
public:
  explicit Table(const std::filesystem::path &path);

  /// The header's names. Empty without a header.
  const std::vector<std::string> &names() const { return header; }
  std::size_t n_rows() const { return rows.size(); }
  std::size_t n_columns() const { return width; }

  /// The column with this name, or this number counted from 1.
  std::size_t find_column(const std::string &name) const;

  /// Nothing for a gap: an empty cell, NaN or NA. Any other text is an InputError.
  std::optional<double> number(std::size_t row, std::size_t column) const;

  /// "file:line", for messages.
  std::string place(std::size_t row) const;

private:
  struct Row {
    std::size_t line;
    std::vector<std::string> cells;
  };

  std::string file;
  std::vector<std::string> header;
  std::vector<Row> rows;
  std::size_t width = 0;
  bool decimal_comma = false;
};

} // namespace tarn
