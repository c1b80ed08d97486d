#include "driver/run_table.h"

#include "fields/field_kinds.h"
#include "parameters/case_file.h"
#include "parameters/keys.h"
#include "text/text.h"

#include <fmt/ranges.h>

#include <regex>

namespace tarn {
namespace {

namespace fs = std::filesystem;
using Role = RunTable::Role;

/// Returns each name with its expression.
std::vector<std::pair<std::string, std::string>> definitions_of(const std::string &constants) {
  std::vector<std::pair<std::string, std::string>> all;
  for (const std::string &item : split_items(constants))
    for (const std::string &text : split(item, ','))
      all.emplace_back(trim(text.substr(0, text.find('='))), text.substr(text.find('=') + 1));
  return all;
}

std::optional<Role> role_of_word(const std::string &word) {
  static const std::map<std::string, Role> roles = {
      {"weight", Role::weight}, {"name", Role::name},      {"run", Role::name},
      {"scenario", Role::name}, {"id", Role::name},        {"note", Role::remark},
      {"notes", Role::remark},  {"comment", Role::remark}, {"comments", Role::remark},
      {"remark", Role::remark}, {"remarks", Role::remark}, {"description", Role::remark}};
  const auto found = roles.find(normalise(word));
  return found == roles.end() ? std::nullopt : std::optional(found->second);
}

/// Tells what the cells of a header stand for.
class Headings {
public:
  explicit Headings(const std::vector<std::string> &texts) {
    for (const std::string &text : texts)
      for (const auto &definition : definitions_of(text))
        constants.insert(definition.first);
    Parameters parameters;
    for (const Key &key : keys_of(parameters))
      keys[normalise(key.full_name())] = key.full_name();
  }

  std::optional<RunTable::Column> find(const std::string &heading) const {
    const std::string path = fmt::to_string(fmt::join(split(heading, '/'), "/"));
    if (const auto key = keys.find(normalise(path)); key != keys.end())
      return {{Role::key, key->second}};
    const bool is_marked = normalise(path).rfind("constants/", 0) == 0;
    // A constant has no unit, so one in brackets is only a reminder.
    const std::string word =
        trim(path.substr(0, path.find_first_of("([")).substr(is_marked ? 10 : 0));
    if (const auto role = role_of_word(word); role && !is_marked && constants.count(word) == 0)
      return {{*role, normalise(word)}};
    std::vector<std::string> alike;
    for (const std::string &name : constants)
      if (constants.count(word) > 0 ? name == word : normalise(name) == normalise(word))
        alike.push_back(name);
    if (alike.size() == 1)
      return {{Role::constant, alike[0]}};
    return std::nullopt;
  }

  RunTable::Column require(const std::string &heading) const {
    const std::optional<RunTable::Column> column = find(heading);
    if (column && column->role == Role::constant && normalise(heading) == "weight")
      throw InputError("this may be the run's weight or the case's constant. Write Constants/" +
                       column->name + " for the constant, or rename it.");
    if (column && column->name == "Output/Directory")
      throw InputError("the study sets this key itself. Remove the column, and use --output.");
    if (column)
      return *column;
    if (heading.find('/') < heading.find_first_of("([") &&
        normalise(heading).find("constants") != 0)
      return {Role::key, canonical_key(heading)};
    std::vector<std::string> known(constants.begin(), constants.end());
    known.insert(known.end(), {"name", "weight", "note"});
    std::string advice = suggest(heading, known);
    for (const auto &[plain, key] : keys)
      if (plain.substr(plain.find('/') + 1) == normalise(heading))
        advice = "Did you mean " + in_quotes(key) + "?";
    throw InputError("this is no Section/Key, and the case's Constants lack it. " + advice);
  }

private:
  std::set<std::string> constants;
  std::map<std::string, std::string> keys; // by their small letters
};

struct HeaderLine {
  std::size_t line = 0;
  char separator = ',';
  Cells cells;
};

/// Titles may come first, so it is the line that names the most.
HeaderLine find_run_header(const std::vector<std::string> &lines, const Headings &headings) {
  constexpr std::size_t most_titles = 50;
  HeaderLine best;
  std::pair<long, long> most = {0, 0};
  for (std::size_t n = 0; n < std::min(lines.size(), most_titles); ++n)
    // With a single column, no letter separates anything.
    for (const char separator : {'\n', ',', ';', '\t', '|'}) {
      const Cells cells = cells_of(lines[n].substr(lines[n].rfind('#', 0) == 0 ? 1 : 0), separator);
      const long known = std::count_if(
          cells.begin(), cells.end(), [&](const std::string &cell) { return headings.find(cell); });
      const long width = trim(lines[n]).empty() ? 0 : static_cast<long>(cells.size());
      if (const std::pair score(known, width); score > most) {
        most = score;
        best = {n, separator, cells};
      }
    }
  return best;
}

/// Neither "#1" nor a spreadsheet's "#REF!" starts a comment.
bool is_remark_line(const std::string &line) {
  static const std::regex cell(R"(#(\d|N/A|NV|[A-Z/0]+[!?]))");
  return line.rfind('#', 0) == 0 &&
         !std::regex_search(line.substr(0, 20), cell, std::regex_constants::match_continuous);
}

/// Returns line `n`, joined with those over which a quoted cell goes on, and moves to the last.
std::string whole_row(const std::vector<std::string> &lines, std::size_t &n, char separator) {
  const auto is_odd = [](const std::string &text) {
    return std::count(text.begin(), text.end(), '"') % 2 == 1;
  };
  std::string row = lines[n];
  if (!is_odd(row) || (row[0] != '"' && row.find({separator, '"'}) == std::string::npos))
    return row;
  for (std::size_t last = n + 1; last < lines.size(); ++last)
    if (!is_odd(row += " " + lines[last])) {
      n = last;
      return row;
    }
  throw InputError("a quote is never closed. Close it.");
}

bool holds_one_number(const RunTable::Column &column) {
  static const std::set<std::string> lists = {"Domain/Lower corner", "Domain/Upper corner",
                                              "Domain/Cells", "Output/Times", "Output/Title"};
  return column.role != Role::name && column.role != Role::remark && lists.count(column.name) == 0;
}

/// Turns a bare "storm.csv" into "file: storm.csv".
std::string with_file_marked(const std::string &cell) {
  static const std::regex name(R"([^:;]{1,500}\.[A-Za-z]{2}\w{0,6})");
  return std::regex_match(unquote(split(cell, ',')[0]), name) ? "file: " + cell : cell;
}

} // namespace

RunTable::RunTable(const fs::path &path, const std::vector<std::string> &constants) : path(path) {
  if (!fs::exists(path))
    throw InputError("--table: the file " + path.string() + " does not exist. Check its name.");
  const std::vector<std::string> lines = read_lines(path);
  const Headings headings(constants);
  const HeaderLine header = find_run_header(lines, headings);
  for (const std::string &heading : header.cells)
    try {
      // pandas and R leave the column of the rows' names without a name of its own.
      const Column column = heading.empty() ? Column{Role::remark, ""} : headings.require(heading);
      for (const Column &other : columns)
        if (column.role != Role::remark && other.role == column.role && other.name == column.name)
          throw InputError("it comes twice. Keep one.");
      columns.push_back(column);
    } catch (const InputError &error) {
      throw InputError(fmt::format("{}: row {}, column {}: {}", path.string(), header.line + 1,
                                   in_quotes(heading), error.what()));
    }

  while (!columns.empty() && columns.back().name.empty())
    columns.pop_back();

  for (std::size_t n = header.line + 1; n < lines.size(); ++n) {
    if (is_remark_line(lines[n]))
      continue;
    Row row = {n + 1, {}};
    try {
      row.cells = cells_of(whole_row(lines, n, header.separator), header.separator);
      if (std::all_of(row.cells.begin(), row.cells.end(), std::mem_fn(&std::string::empty)))
        continue;
      if (row.cells.size() == 1 && columns.size() > 1)
        throw InputError(in_quotes(row.cells[0]) + " stands alone. Give a run all its cells, even "
                                                   "empty ones, or start a remark with #.");
      for (std::size_t c = 1; c < row.cells.size(); ++c)
        if (!row.cells[c].empty() && (c >= columns.size() || columns[c].name.empty()))
          throw InputError(fmt::format("column {} holds {}, and has no name. Name it, or put a "
                                       "value that holds the separator in double quotes.",
                                       c + 1, in_quotes(row.cells[c])));
    } catch (const InputError &error) {
      throw InputError(place(row) + error.what());
    }
    row.cells.resize(columns.size());
    for (std::string &cell : row.cells)
      if (cell.rfind('\'', 0) == 0 && cell.find_first_of("=+-@", 1) == 1)
        cell.erase(0, 1);
    rows.push_back(row);
  }
  if (rows.empty() || columns.empty())
    throw InputError(path.string() + " has no runs. Give it a header of keys or constants, and a "
                                     "row for each run.");
  // "Mean" is a fair name for a scenario.
  if (const std::string first = normalise(rows.back().cells[0]);
      names_a_summary(first) && first.rfind("mean", 0) != 0 && first.rfind("average", 0) != 0)
    throw InputError(place(rows.back()) +
                     "this looks like a row of totals. Remove it, or rename the run.");
  read_numbers(header.separator);
  read_weights();
}

/// "1,500" is read as the table's other numbers are written.
void RunTable::read_numbers(char separator) {
  const auto for_each_number = [&](const auto &visit) {
    for (Row &row : rows)
      for (std::size_t c = 0; c < columns.size(); ++c)
        if (std::string &cell = row.cells[c]; holds_one_number(columns[c]))
          visit(row, c, number_with_mark(cell, '.'), number_with_mark(cell, ','));
  };
  bool has_points = false, has_commas = false;
  for_each_number([&](Row &, std::size_t, auto by_point, auto by_comma) {
    has_points = has_points || (by_point && !by_comma);
    has_commas = has_commas || (by_comma && !by_point);
  });
  for_each_number([&](Row &row, std::size_t c, auto by_point, auto by_comma) {
    std::string &cell = row.cells[c];
    if (cell.size() > 2 && cell[0] == '(' && cell.back() == ')' &&
        kind_of(cell.substr(1, cell.size() - 2)) == CellKind::number)
      throw InputError(place(row, columns[c].name) + in_quotes(cell) +
                       " may be a spreadsheet's negative number. Write it without brackets.");
    std::optional<double> number = by_point ? by_point : by_comma;
    if (by_point && by_comma && by_point != by_comma) {
      const bool has_comma = cell.find(',') != std::string::npos;
      if (has_points == has_commas && has_comma != (separator == ';'))
        throw InputError(place(row, columns[c].name) +
                         fmt::format("{} may be {} or {}. Write it without a mark for thousands, "
                                     "or with one more decimal.",
                                     in_quotes(cell), *by_point, *by_comma));
      number = (has_points == has_commas ? has_comma : has_commas) ? by_comma : by_point;
    }
    if (number && number != to_number(cell))
      cell = fmt::to_string(*number);
  });
}

void RunTable::read_weights() {
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (columns[c].role != Role::weight)
      continue;
    double sum = 0;
    for (Row &row : rows) {
      std::string &cell = row.cells[c];
      const bool is_percent = !cell.empty() && cell.back() == '%';
      const std::string text = trim(cell.substr(0, cell.size() - (is_percent ? 1 : 0)));
      std::optional<double> weight =
          to_number(text) ? to_number(text) : number_with_mark(text, ',');
      if (!weight || *weight < 0 || !std::isfinite(sum += *weight))
        throw InputError(fmt::format("{}: row {}, column \"weight\": {} is no weight. Give each "
                                     "run a number of 0 or more, or remove the column.",
                                     path.string(), row.line, in_quotes(cell)));
      row.weight = *weight / (is_percent ? 100 : 1);
      cell = fmt::to_string(row.weight);
    }
    if (sum == 0)
      throw InputError(path.string() +
                       ": column \"weight\": all weights are 0. Give some run more.");
  }
}

std::vector<std::string> RunTable::settings(const Row &row, const fs::path &case_folder) const {
  const auto locate = [&](const fs::path &given) {
    std::string name = given.string();
    std::replace(name.begin(), name.end(), '\\', '/');
    std::error_code ignored;
    const bool is_with_case =
        !fs::exists(path.parent_path() / name, ignored) && fs::exists(case_folder / name, ignored);
    return fs::absolute((is_with_case ? case_folder : path.parent_path()) / name);
  };
  std::vector<std::string> all;
  Parameters trial;
  for (const Key &key : keys_of(trial))
    for (std::size_t c = 0; c < columns.size(); ++c) {
      std::string value = row.cells[c];
      if (columns[c].role != Role::key || value.empty() || columns[c].name != key.full_name())
        continue;
      try {
        if (key.value.paths != nullptr)
          value = key.value.paths(key.section.empty() ? value : with_file_marked(value), locate);
        key.value.set(value);
      } catch (const InputError &error) {
        throw InputError(place(row, columns[c].name) + error.cause());
      }
      all.push_back(columns[c].name + "=" + value);
    }
  return all;
}

void RunTable::set_constants(const Row &row, Parameters &parameters) const {
  std::map<std::string, std::string> changes;
  for (std::size_t c = 0; c < columns.size(); ++c)
    if (columns[c].role == Role::constant && !row.cells[c].empty())
      changes[columns[c].name] = row.cells[c];
  if (changes.empty())
    return;
  NamedConstants earlier;
  std::vector<std::string> definitions;
  for (auto [name, expression] : definitions_of(parameters.constants)) {
    if (const auto change = changes.extract(name))
      expression = change.mapped();
    try {
      earlier[name] = evaluate_constant(expression, earlier);
    } catch (const InputError &error) {
      throw InputError(place(row, name) + error.cause());
    }
    definitions.push_back(name + "=" + trim(expression));
  }
  if (!changes.empty())
    throw InputError(place(row, changes.begin()->first) + "this run's Constants lack it. Add it.");
  parameters.constants = fmt::to_string(fmt::join(definitions, ", "));
}

std::string RunTable::place(const Row &row, const std::string &column) const {
  for (std::size_t c = 0; c < columns.size() && !column.empty(); ++c)
    if (columns[c].name == column && !row.cells[c].empty())
      return fmt::format("{}: row {}, column {}: ", path.string(), row.line, in_quotes(column));
  return fmt::format("{}: row {}: ", path.string(), row.line);
}

} // namespace tarn
