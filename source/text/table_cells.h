#pragma once

// The cells of one line of a table.

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace tarn {

using Cells = std::vector<std::string>;

enum class CellKind { empty, gap, number, date, clock, text };

/// Splits a line into trimmed and unquoted cells. A space as the separator stands for any run of
/// spaces and tabs.
Cells cells_of(const std::string &line, char separator);

CellKind kind_of(const std::string &cell);

/// Returns the number that a cell holds if its decimal mark is `mark`. Thousands may be set apart.
std::optional<double> number_with_mark(std::string cell, char mark);

/// Returns the words of a column's name: "Time (s)" and "time_s" give "time" and "s".
Cells words_of(const std::string &name);

/// Returns the columns named as x and y, as eastings and northings, or as longitudes and latitudes.
std::array<std::optional<std::size_t>, 2> coordinate_columns(const Cells &names);

/// Returns whether a cell is "Total" or the like.
bool names_a_summary(const std::string &cell);

/// Returns the column, or the attribute, that names a place.
std::optional<std::size_t> name_column(const Cells &names);

} // namespace tarn
