#include "text/table.h"

#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <map>
#include <utility>

namespace tarn {
namespace {

constexpr std::size_t rows_sampled = 200;

bool is_comment(const std::string &line) {
  const std::size_t first = line.find_first_not_of(" \t\"");
  return first != std::string::npos && normalise(line.substr(first, 4)) != "#n/a" &&
         (line[first] == '%' || line[first] == '#' || line[first] == '!' ||
          line.compare(first, 2, "//") == 0);
}

/// A rule under a header counts as blank too.
bool is_blank(const std::string &line) {
  return line.find_first_not_of(" \t,;|\"-=+:") == std::string::npos;
}

bool is_value(CellKind kind) {
  return kind != CellKind::text && kind > CellKind::gap;
}
bool holds_value(const std::string &cell) {
  return is_value(kind_of(cell));
}

std::size_t filled(const Cells &cells) {
  return std::find_if(cells.rbegin(), cells.rend(), [](auto &c) { return !c.empty(); }).base() -
         cells.begin();
}

bool names_an_axis(const std::string &cell) {
  const Cells words = words_of(cell);
  return !words.empty() && (words[0] == "time" || words[0] == "t" || words[0] == "x" ||
                            words[0].rfind("date", 0) == 0);
}

/// How the usual row of a file is made.
struct RowPattern {
  /// Returns the first column of values.
  std::size_t key() const {
    return std::find_if(kinds.begin(), kinds.end(), is_value) - kinds.begin();
  }

  bool starts_with(const Cells &cells) const {
    const auto last = static_cast<std::size_t>(
        std::find_if(kinds.rbegin(), kinds.rend(), is_value).base() - kinds.begin());
    if (separator == ' ' ? cells.size() != kinds.size() : cells.size() < last)
      return false;
    int agreeing = 0;
    for (std::size_t c = 0; c < last; ++c)
      agreeing += is_value(kinds[c]) && kind_of(cells[c]) == kinds[c] ? 1 : 0;
    return holds_value(cells[key()]) ||
           (agreeing > 1 && filled(cells) <= kinds.size() && !names_an_axis(cells[key()]));
  }

  char separator = 0;
  std::vector<CellKind> kinds;
  double score = 0;
};

/// Returns how much a line looks like a row. Cut at the wrong places, it has text with separators
/// in it.
double likeness(const Cells &cells, const std::vector<CellKind> &kinds) {
  const auto values = std::count_if(kinds.begin(), kinds.end(), is_value);
  double score = cells.size() < 2 || values == 0 ? 0 : values == 1 ? 1e-3 : 1;
  for (std::size_t c = 0; c < cells.size(); ++c)
    if (kinds[c] == CellKind::text)
      score *= cells[c].find_first_of("0123456789") != std::string::npos &&
                       cells[c].find_first_of(",;| \t") != std::string::npos
                   ? 0.5
                   : 0.9;
  return score;
}

/// The last lines decide, since what precedes the rows may be long and hold numbers.
RowPattern find_pattern(const std::vector<std::string> &lines) {
  RowPattern best;
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    std::map<std::vector<CellKind>, double> scores;
    std::size_t seen = 0;
    for (auto line = lines.rbegin(); line != lines.rend() && seen < rows_sampled; ++line) {
      if (is_blank(*line) || is_comment(*line))
        continue;
      ++seen;
      const Cells cells = cells_of(*line, separator);
      std::vector<CellKind> kinds(cells.size());
      std::transform(cells.begin(), cells.end(), kinds.begin(), kind_of);
      if (const double score = scores[kinds] += likeness(cells, kinds); score > best.score)
        best = {separator, kinds, score};
    }
  }
  return best;
}

/// A total or a note, unlike a mistyped row, starts with a word.
bool is_footer(const Cells &cells, const RowPattern &pattern) {
  const std::size_t key = pattern.key();
  const Cells words = words_of(cells[0]);
  return kind_of(cells[0]) == CellKind::text && !words.empty() && words[0].size() > 2 &&
         normalise(cells[0]).find(words[0]) < 2 &&
         (key > 0
              ? filled(cells) <= key || !holds_value(cells[key])
              : cells[0].find_first_of("0123456789") == std::string::npos || filled(cells) == 1);
}

/// Accepts a cell such as "mm/h" or "[cfs]". A single letter is as often a name.
bool holds_a_unit(const std::string &cell) {
  const std::size_t first = cell.find_first_not_of("(["), last = cell.find_last_not_of(")]");
  return cell.size() > 1 && kind_of(cell) == CellKind::text && first <= last &&
         last != std::string::npos && parse_unit(cell.substr(first, last + 1 - first));
}

/// Accepts "(s)", "yr" under "YY", "UTC" beside "mm/h", and the USGS's widths, such as "20d".
bool is_line_of_units(const Cells &cells, const Cells &names) {
  static const std::set<std::string> units = {
      "s", "sec", "seconds", "min", "h", "hours", "d", "days", "m", "km", "ft", "yr", "n", "yyyy"};
  const Cells words = words_of(cells[0]);
  const auto is_unit = [](const std::string &cell) { return cell == "m" || holds_a_unit(cell); };
  return cells[0].find_first_of("([") == 0 || (!words.empty() && units.count(words[0]) > 0) ||
         cells[0].empty() ||
         (std::any_of(cells.begin(), cells.end(), is_unit) && names.size() == cells.size() &&
          std::none_of(cells.begin(), cells.end(), names_an_axis));
}

/// Between spaces, the unit in "time rain mm/h" is no column of its own.
void join_units_to_names(Cells &names, std::size_t width) {
  Cells joined;
  for (const std::string &name : names)
    if (!joined.empty() && (name == "m" || name == "s" || holds_a_unit(name)))
      joined.back() += " " + name;
    else
      joined.push_back(name);
  if (names.size() > width && joined.size() == width && names_an_axis(names[0]))
    names = joined;
}

bool has_number(const Cells &cells) {
  return std::any_of(cells.begin(), cells.end(), holds_value);
}

/// Returns whether a line before the first whole row is a row too, which lacks a number.
bool is_faulty_place(const Cells &cells, const RowPattern &pattern, const Cells &line_above) {
  const auto header = coordinate_columns(line_above);
  if (header[0] && line_above.size() == pattern.kinds.size() && !has_number(line_above))
    return !is_line_of_units(cells, line_above) && !coordinate_columns(cells)[0];
  return cells.size() == pattern.kinds.size() && has_number(cells) &&
         kind_of(cells[pattern.key()]) <= CellKind::gap;
}

/// A spreadsheet quotes a cell that holds line breaks. Its lines become one, and blank ones remain.
void join_broken_cells(std::vector<std::string> &lines) {
  constexpr std::size_t most_breaks = 10;
  const auto has_lone_quote = [](const std::string &line) {
    return std::count(line.begin(), line.end(), '"') % 2 == 1;
  };
  const auto is_edge = [](const std::string &line, std::size_t at) {
    return at >= line.size() || std::string_view(",;\t|").find(line[at]) != std::string_view::npos;
  };
  const auto looks_like_a_row = [](const std::string &line) {
    return line.find_first_of("-0123456789") == 0 && line.find_first_of(",;\t|") < line.find('"');
  };
  for (std::size_t n = 0; n < lines.size(); ++n) {
    std::size_t next = n + 1;
    while (has_lone_quote(lines[n]) && !is_comment(lines[n]) &&
           is_edge(lines[n], lines[n].rfind('"') - 1)) {
      const auto stop = lines.begin() + std::min(lines.size(), n + 1 + most_breaks);
      const auto last = std::find_if(lines.begin() + next, stop, [](const std::string &line) {
        return line.find('"') != std::string::npos;
      });
      if (last == stop || !is_edge(*last, last->find('"') + 1))
        break;
      // Two stray quotes must not swallow the rows between them.
      if (lines[n].back() == '"' || std::any_of(lines.begin() + next, last + 1, looks_like_a_row))
        break;
      for (; lines.begin() + next <= last; ++next)
        lines[n] += " " + std::exchange(lines[next], "");
    }
  }
}

} // namespace

Table::Table(const FileSource &source, Rows content)
    : file(source.path.string()), is_mark_given(source.decimal_mark != 0) {
  std::vector<std::string> lines = read_lines(source.path);
  join_broken_cells(lines);
  const RowPattern pattern = find_pattern(lines);
  if (pattern.separator == 0)
    throw InputError(file + " holds no rows of numbers. Give two or more columns, with times or "
                            "places in the first.");
  const bool has_places = content == Rows::places;
  Cells line_above;
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const bool is_skipped = is_blank(lines[n]) || is_comment(lines[n]);
    Cells cells = is_skipped ? Cells() : cells_of(lines[n], pattern.separator);
    if (rows.empty() &&
        (is_skipped || !(pattern.starts_with(cells) ||
                         (has_places && is_faulty_place(cells, pattern, line_above))))) {
      above.push_back(lines[n]);
      line_above = is_skipped ? line_above : cells;
    } else if (!is_skipped) {
      if (rows.empty())
        find_header(pattern.separator, std::max(filled(cells), pattern.kinds.size()));
      // Files that were joined repeat their header.
      if (std::find(above.end() - std::min<std::size_t>(above.size(), 40), above.end(), lines[n]) ==
          above.end())
        rows.push_back({n + 1, std::move(cells)});
    }
    lines[n] = std::string();
  }
  for (; rows.size() > 1 && is_footer(rows.back().cells, pattern); rows.pop_back()) {
    const Cells &cells = rows.back().cells;
    if (!has_places || names_a_summary(cells[0]) || cells[0].find(':') != std::string::npos)
      continue;
    if (has_number(cells))
      break;
    if (words_of(cells[0]).size() <= 2)
      bare.emplace_back(place(rows.size() - 1), cells[0]);
  }
  fit_columns(pattern.separator);
  usual_mark = pattern.separator == ',' ? '.' : pattern.separator == ';' ? ',' : 0;
  marks.assign(n_columns(), source.decimal_mark);
}

/// The header is the nearest line above the rows that names the columns.
void Table::find_header(char separator, std::size_t width) {
  std::vector<std::pair<std::size_t, Cells>> found;
  for (std::size_t n = above.size(); n-- > 0 && found.size() < 2;) {
    const std::size_t start = above[n].find_first_not_of("#%/! ");
    if (is_blank(above[n]) || start == std::string::npos)
      continue;
    Cells names = cells_of(above[n].substr(start), separator);
    if (separator == '\t' && names.size() == 1)
      names = cells_of(names[0], ' ');
    names.resize(filled(names));
    if (separator == ' ')
      join_units_to_names(names, width);
    const auto values =
        static_cast<std::size_t>(std::count_if(names.begin(), names.end(), holds_value));
    if (!is_comment(above[n]) && found.empty() && values > 1 && values == names.size())
      throw InputError(fmt::format("{}:{}: the row has {} columns, not {}. Give every row the same "
                                   "columns.",
                                   file, n + 1, values, width));
    const bool is_strict = is_comment(above[n]) || separator == ' ';
    // A date and its time of day may have one name or two.
    const bool fits = !is_strict || names.size() == width ||
                      (!names.empty() && names.size() + 2 >= width && names.size() <= width + 1 &&
                       std::any_of(names.begin(), names.end(), names_an_axis));
    if (names.size() > 1 && fits && !(is_comment(above[n]) && holds_value(names[0])))
      found.emplace_back(n, names);
    else if (!found.empty())
      break;
  }
  if (found.empty())
    return;
  header = found[0].second;
  const bool has_names_above =
      found.size() == 2 && found[1].second.size() >= header.size() &&
      std::none_of(found[1].second.begin(), found[1].second.end(), holds_value);
  const bool has_value = std::any_of(header.begin(), header.end(), holds_value);
  if (has_value && !names_an_axis(header[0]) && !header[0].empty() &&
      (has_names_above || header[0].find_first_of("0123456789") != std::string::npos))
    throw InputError(fmt::format("{}:{}: {} is not a number. Mend it, or remove the row.", file,
                                 found[0].first + 1, in_quotes(header[0])));
  if (has_names_above && is_line_of_units(header, found[1].second)) {
    units = header;
    header = found[1].second;
  }
}

void Table::fit_columns(char separator) {
  std::size_t width = 0;
  for (const Row &row : rows)
    width = std::max(width, filled(row.cells));
  if (separator == ' ' && header.size() != rows[0].cells.size() && !header.empty()) {
    const Cells &first = rows[0].cells;
    const std::size_t date =
        std::find_if(first.begin(), first.end(),
                     [](const std::string &cell) { return kind_of(cell) == CellKind::date; }) -
        first.begin();
    if (date + 1 < header.size() && header.size() < first.size())
      header.insert(header.begin() + date + 1, first.size() - header.size(), "");
    else if (date + 1 < header.size())
      header.erase(header.begin() + date + 1);
    else
      header.clear();
    units.clear();
  }
  // Without a header, a cell that is empty in the first row still counts.
  const std::size_t expected =
      header.empty() ? std::min(width, rows[0].cells.size()) : header.size();
  for (std::size_t r = 0; r < rows.size(); ++r)
    if (filled(rows[r].cells) > expected || (separator == ' ' && rows[r].cells.size() != expected))
      throw InputError(fmt::format("{}: the row has {} columns, not {}. Give every row the same "
                                   "columns; with decimal commas, separate them by semicolons.",
                                   place(r), filled(rows[r].cells), expected));
  for (std::size_t c = 0; c < expected; ++c) {
    std::map<CellKind, std::size_t> counts = {{CellKind::empty, 0}};
    for (std::size_t r = 0, seen = 0; r < rows.size() && seen < rows_sampled; ++r)
      if (const CellKind kind = kind_of(text(r, c)); kind > CellKind::gap) {
        ++counts[kind];
        ++seen;
      }
    kinds.push_back(std::max_element(counts.begin(), counts.end(), [](auto &a, auto &b) {
                      return a.second < b.second;
                    })->first);
  }
}

Cells Table::words(std::size_t column) const {
  return words_of((column < header.size() ? header[column] : "") + " " +
                  (column < units.size() && units[column].find_first_of("0123456789") != 0
                       ? units[column]
                       : ""));
}

std::string Table::unit(std::size_t column) const {
  if (column >= units.size())
    return "";
  // The USGS gives each column's width and type there, as in "14n".
  const std::string &cell = units[column];
  const std::size_t letter = cell.find_first_not_of("0123456789");
  return letter > 0 && letter + 1 == cell.size() ? "" : cell;
}

std::size_t Table::find_column(const std::string &name) const {
  for (const bool with_unit : {true, false}) {
    std::vector<std::size_t> found;
    for (std::size_t c = 0; c < header.size(); ++c)
      if (normalise(header[c].substr(
              0, with_unit ? std::string::npos : header[c].find_first_of("(["))) == normalise(name))
        found.push_back(c);
    if (found.size() == 1)
      return found[0];
    if (found.size() > 1)
      throw InputError(fmt::format("{} has several columns named {}. Give the column's number.",
                                   file, in_quotes(name)));
  }
  for (std::size_t c = 0; c < n_columns(); ++c)
    if (name == std::to_string(c + 1))
      return c;
  throw InputError(fmt::format("{} has no column {}. {}", file, in_quotes(name),
                               header.empty()
                                   ? fmt::format("Give a number from 1 to {}.", n_columns())
                                   : suggest(name, header)));
}

const std::string &Table::text(std::size_t row, std::size_t column) const {
  static const std::string nothing;
  return column < rows[row].cells.size() ? rows[row].cells[column] : nothing;
}

/// 1,234 may be about one or about a thousand. The column's other cells tell, or the separator.
char Table::mark_of(std::size_t column) const {
  std::optional<std::size_t> doubtful;
  bool has_hundreds = false;
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const std::string &cell = text(r, column);
    const auto point = number_with_mark(cell, '.'), comma = number_with_mark(cell, ',');
    if (point.has_value() != comma.has_value())
      return point ? '.' : ',';
    if (point != comma && !doubtful)
      doubtful = r;
    has_hundreds = has_hundreds || (point && point == comma && std::abs(*point) >= 100);
  }
  if (!doubtful)
    return '.';
  const std::string &cell = text(*doubtful, column);
  const char written = cell[cell.find_first_of(",.")];
  bool is_sure = written == usual_mark || (written == '.' && usual_mark == 0);
  for (std::size_t r = 0; !is_sure && r < std::min(rows.size(), rows_sampled); ++r)
    for (const std::string &other : rows[r].cells) {
      const bool point = number_with_mark(other, '.').has_value();
      if (point != number_with_mark(other, ',').has_value())
        return point ? '.' : ',';
    }
  if (!is_sure && (has_hundreds || usual_mark == '.'))
    throw InputError(fmt::format("{}: the mark in {} may set apart decimals or thousands. Add \", "
                                 "decimal=point\" or \", decimal=comma\".",
                                 place(*doubtful), in_quotes(cell)));
  return written;
}

double Table::coordinate(std::size_t row, std::size_t column, int axis) const {
  if (const std::optional<double> value = number(row, column))
    return *value;
  throw InputError(fmt::format("{}: the row has no {}. Fill it in.", place(row), "xy"[axis]));
}

std::optional<double> Table::number(std::size_t row, std::size_t column) const {
  if (marks[column] == 0)
    marks[column] = mark_of(column);
  const std::string &cell = text(row, column);
  const auto value = number_with_mark(cell, marks[column]);
  // One 1.234 among decimal commas is as likely a slip as a thousand.
  if (value && (marks[column] == '.' || cell.find('.') == std::string::npos ||
                cell.find(',') != std::string::npos || is_mark_given))
    return value;
  const CellKind kind = kind_of(cell);
  if (kind <= CellKind::gap || cell == "MM")
    return std::nullopt;
  throw InputError(fmt::format(
      "{}: {} {}", place(row), in_quotes(cell),
      kind == CellKind::number
          ? "is not written like the other numbers. Use one decimal mark, and name it with \", "
            "decimal=point\" or \", decimal=comma\"."
          : "is not a number. Mend it, or leave the cell empty."));
}

std::string Table::place(std::size_t row) const {
  return fmt::format("{}:{}", file, rows[row].line);
}

} // namespace tarn
