#include "text/table_cells.h"

#include "text/moment.h"
#include "text/text.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <set>

namespace tarn {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
bool is_small_letter(char c) {
  return c >= 'a' && c <= 'z';
}

/// Returns whether `phrase` opens a bracket that one of the cells from `next` on soon closes.
bool is_left_open(const std::string &phrase, const Cells &cells, std::size_t next) {
  constexpr std::size_t most_words = 6;
  const std::size_t bracket = phrase.find_last_of("()[]");
  return bracket != std::string::npos && (phrase[bracket] == '(' || phrase[bracket] == '[') &&
         std::any_of(
             cells.begin() + next, cells.begin() + std::min(cells.size(), next + most_words),
             [](const std::string &cell) { return cell.find_first_of(")]") != std::string::npos; });
}

/// Between spaces, "1 Oct 2019" and "rain (mm h-1)" are one cell each.
void join_phrases(Cells &cells) {
  Cells joined;
  for (std::size_t n = 0; n < cells.size(); ++n) {
    const bool may_be_date =
        n + 2 < cells.size() &&
        !to_number(cells[n + 1].empty() || is_digit(cells[n + 1][0]) ? cells[n] : cells[n + 1]);
    const std::string three = may_be_date ? cells[n] + " " + cells[n + 1] + " " + cells[n + 2] : "";
    if (const auto moment = Moment::parse(three); moment && !moment->has_clock) {
      joined.push_back(three);
      n += 2;
    } else if (n > 0 && ((cells[n].find_first_of("([") == 0 && cells[0].find_first_of("([") != 0) ||
                         is_left_open(joined.back(), cells, n))) {
      joined.back() += " " + cells[n];
    } else {
      joined.push_back(cells[n]);
    }
  }
  cells = joined;
}

} // namespace

Cells cells_of(const std::string &line, char separator) {
  const bool by_spaces = separator == ' ';
  const std::string ends = by_spaces ? " \t" : std::string(1, separator);
  Cells cells;
  for (std::size_t at = 0; at <= line.size();) {
    const std::size_t start =
        std::min(line.find_first_not_of(by_spaces ? ends : " ", at), line.size());
    if (by_spaces && start == line.size())
      break;
    // A quote that is never closed is a letter like any other.
    std::size_t close = line[start] == '"' ? line.find('"', start + 1) : std::string::npos;
    while (close != std::string::npos && line[close + 1] == '"')
      close = line.find('"', close + 2);
    const std::size_t end =
        std::min(line.find_first_of(ends, close == std::string::npos ? start : close), line.size());
    cells.push_back(trim(unquote(trim(std::string_view(line).substr(start, end - start)))));
    at = end + 1;
  }
  if (by_spaces)
    join_phrases(cells);
  return cells;
}

std::optional<double> number_with_mark(std::string cell, char mark) {
  if (cell.empty() || cell.size() > 400 || cell.back() == ',')
    return std::nullopt;
  if (const auto plain = to_number(cell);
      plain && (mark == '.' || cell.find('.') == std::string::npos))
    return plain;
  boost::replace_all(cell, "\u2019", "'");
  const std::size_t first = cell.find_first_of("+-") == 0 ? 1 : 0;
  std::size_t at = std::min(cell.find_first_not_of("0123456789", first), cell.size());
  const char group = cell[at];
  if (at > first && at - first <= 3 && cell[first] != '0' && group != mark &&
      std::string_view(",. '").find(group) != std::string_view::npos)
    for (; cell[at] == group; at += 3) {
      if (std::min(cell.find_first_not_of("0123456789", at + 1), cell.size()) != at + 4)
        return std::nullopt;
      cell.erase(at, 1);
    }
  if (cell.find(mark == '.' ? ',' : '.') != std::string::npos)
    return std::nullopt;
  for (char &c : cell)
    c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c; // Fortran writes 1.5D+00.
  return to_number(cell);
}

CellKind kind_of(const std::string &cell) {
  // With those of spreadsheets, of the NDBC and of the USGS.
  static const std::set<std::string> gaps = {
      "nan", "-nan", "na",     "n/a",    "#n/a", "#nv", "null", "none", "missing", "-",   "--",
      "---", "?",    "\u2013", "\u2014", "***",  "ice", "eqp",  "ssn",  "dis",     "bkw", "mnt"};
  if (cell.empty())
    return CellKind::empty;
  if (number_with_mark(cell, '.') || number_with_mark(cell, ','))
    return CellKind::number;
  if (gaps.count(normalise(cell)) > 0)
    return CellKind::gap;
  if (const auto moment = Moment::parse(cell))
    return moment->has_date ? CellKind::date : CellKind::clock;
  return CellKind::text;
}

Cells words_of(const std::string &name) {
  std::string letters = normalise(name);
  std::replace_if(letters.begin(), letters.end(), std::not_fn(is_small_letter), ' ');
  return split(normalise(letters), ' ');
}

std::array<std::optional<std::size_t>, 2> coordinate_columns(const Cells &names) {
  static const std::array<std::set<std::string>, 2> known = {
      {{"x", "east", "easting", "lon", "long", "lng", "longitude"},
       {"y", "north", "northing", "lat", "latitude"}}};
  std::array<std::optional<std::size_t>, 2> columns;
  for (int a = 0; a < 2; ++a)
    for (std::size_t c = 0; c < names.size() && !columns[a]; ++c)
      if (const Cells words = words_of(names[c]); !words.empty() && known[a].count(words[0]) > 0)
        columns[a] = c;
  return columns;
}

bool names_a_summary(const std::string &cell) {
  static const std::set<std::string> names = {"total", "totals", "grand total", "subtotal",
                                              "sum",   "summe",  "gesamt",      "totaal",
                                              "mean",  "average"};
  return names.count(normalise(cell.substr(0, cell.find_first_of(":(")))) > 0;
}

std::optional<std::size_t> name_column(const Cells &names) {
  for (const char *known : {"name", "gauge", "station", "section", "label", "site", "id"})
    for (std::size_t c = 0; c < names.size(); ++c)
      if (const Cells words = words_of(names[c]); std::count(words.begin(), words.end(), known) > 0)
        return c;
  return std::nullopt;
}

} // namespace tarn
