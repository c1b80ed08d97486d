#include "input/table.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

#include <algorithm>

namespace tarn {
namespace {

bool is_comment(const std::string &line) {
  const std::size_t first = line.find_first_not_of(" \t\"");
  return first != std::string::npos &&
         (line[first] == '%' || line[first] == '#' || line.compare(first, 2, "//") == 0);
}

bool is_blank(const std::string &line) {
  return line.find_first_not_of(" \t,;|\"") == std::string::npos;
}

std::vector<std::string> cells_of(std::string line, char separator) {
  if (separator == ' ')
    std::replace(line.begin(), line.end(), '\t', ' ');
  std::vector<std::string> cells;
  for (const std::string &cell : split(line, separator))
    if (separator != ' ' || !cell.empty())
      cells.push_back(trim(unquote(cell)));
  return cells;
}

std::optional<double> to_number_with_comma(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  return to_number(cell);
}

bool starts_like_number(const std::string &line) {
  const std::size_t first = line.find_first_not_of(" \t\"+-.");
  return first != std::string::npos && std::isdigit(static_cast<unsigned char>(line[first])) != 0;
}

/// The first separator, from the least ambiguous on, that cuts a number off the front of `line`.
std::optional<char> separator_of(const std::string &line) {
  for (const char separator : {';', '\t', '|', ' ', ','}) {
    const std::vector<std::string> cells = cells_of(line, separator);
    if (cells.size() >= 2 && to_number_with_comma(cells[0]) && cells[0].back() != ',' &&
        cells[1].rfind(',', 0) != 0 && (separator != ' ' || to_number_with_comma(cells[1])) &&
        (separator != ' ' || cells[1].back() != ','))
      return separator;
  }
  return std::nullopt;
}

bool is_gap(const std::string &cell) {
  const std::string word = normalise(cell);
  return word.empty() || word == "nan" || word == "na" || word == "n/a" || word == "#n/a" ||
         word == "null";
}

} // namespace

Table::Table(const std::filesystem::path &path) : file(path.string()) {
  const std::vector<std::string> lines = read_lines(path);
  std::size_t first = 0;
  std::optional<char> separator;
  for (; first < lines.size() && !separator; ++first) {
    separator = separator_of(lines[first]);
    if (!separator && starts_like_number(lines[first]) &&
        std::none_of(lines[first].begin(), lines[first].end(),
                     [](unsigned char c) { return std::isalpha(c) != 0 && c != 'e' && c != 'T'; }))
      throw InputError(fmt::format("{}:{}: {} is not a row of two or more numbers. Give seconds "
                                   "or metres in the first column, then the value.",
                                   file, first + 1, in_quotes(lines[first])));
  }
  if (!separator)
    throw InputError(file + " holds no rows of numbers. Give two or more columns, with seconds or "
                            "metres in the first.");
  --first;

  for (std::size_t n = first; n < lines.size(); ++n)
    if (!is_blank(lines[n]) && !is_comment(lines[n]))
      rows.push_back({n + 1, cells_of(lines[n], *separator)});
  const auto filled = [](const std::vector<std::string> &cells) {
    return static_cast<std::size_t>(
        std::find_if(cells.rbegin(), cells.rend(), [](auto &c) { return !c.empty(); }).base() -
        cells.begin());
  };
  for (const Row &row : rows) {
    width = std::max(width, filled(row.cells));
    for (const std::string &cell : row.cells)
      decimal_comma =
          decimal_comma || (cell.find(',') != std::string::npos && to_number_with_comma(cell));
  }

  // The header is the nearest line above that names every column; a line of units does not count.
  std::size_t header_line = first;
  for (std::size_t n = first; n-- > 0;) {
    const std::size_t start = lines[n].find_first_not_of("#%/ ");
    if (is_blank(lines[n]) || start == std::string::npos)
      continue;
    std::vector<std::string> names = cells_of(lines[n].substr(start), *separator);
    names.resize(filled(names));
    const bool units = !names.empty() && names[0].find_first_of("([") == 0;
    const bool fits =
        names.size() == width || (!is_comment(lines[n]) && names.size() > 1 && *separator != ' ');
    if (units || !fits || (is_comment(lines[n]) && starts_like_number(lines[n].substr(start))))
      continue;
    if (!header.empty())
      throw InputError(fmt::format("{}:{}: {} is not a number. Mend it, or remove the row.", file,
                                   header_line + 1, in_quotes(header[0])));
    header = names;
    header_line = n;
    // With a number in it and names above it, it is a first row that is at fault.
    if (std::none_of(names.begin(), names.end(), to_number_with_comma))
      break;
  }

  const std::size_t expected = header.empty() ? filled(rows[0].cells) : header.size();
  for (std::size_t r = 0; r < rows.size(); ++r)
    if (filled(rows[r].cells) > expected || (*separator == ' ' && rows[r].cells.size() != expected))
      throw InputError(fmt::format("{}: the row has {} columns, not {}. Give every row the same "
                                   "columns; with decimal commas, separate them by semicolons.",
                                   place(r), filled(rows[r].cells), expected));
  width = expected;
}

std::size_t Table::find_column(const std::string &name) const {
  std::vector<std::size_t> found;
  for (std::size_t c = 0; c < header.size(); ++c)
    if (normalise(header[c]) == normalise(name))
      found.push_back(c);
  if (found.size() == 1)
    return found[0];
  if (found.size() > 1)
    throw InputError(fmt::format("{} has several columns named {}. Give the column's number.", file,
                                 in_quotes(name)));
  for (std::size_t c = 0; c < width; ++c)
    if (name == std::to_string(c + 1))
      return c;
  throw InputError(fmt::format("{} has no column {}. {}", file, in_quotes(name),
                               header.empty() ? fmt::format("Give a number from 1 to {}.", width)
                                              : suggest(name, header)));
}

std::optional<double> Table::number(std::size_t row, std::size_t column) const {
  const std::vector<std::string> &cells = rows[row].cells;
  if (column >= cells.size() || is_gap(cells[column]))
    return std::nullopt;
  const std::string &cell = cells[column];
  if (decimal_comma && cell.find('.') != std::string::npos)
    throw InputError(fmt::format("{}: {} has a point, but other numbers have a comma. Use one "
                                 "decimal mark and no thousands separator.",
                                 place(row), in_quotes(cell)));
  if (const auto value = to_number_with_comma(cell))
    return value;
  throw InputError(fmt::format("{}: {} is not a number. Mend it, or leave the cell empty.",
                               place(row), in_quotes(cell)));
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}:{}", file, rows[row].line);
}

} // namespace tarn
