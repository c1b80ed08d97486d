#include "case/place_table.h"
#include "case/structure_item.h"
#include "text/text.h"

#include <fmt/format.h>

namespace tarn {
namespace {

using Columns = std::vector<std::size_t>;

bool has_word(const std::string &name, const Cells &wanted) {
  const Cells words = words_of(name);
  return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
         words.end();
}

/// Returns the one column of an axis, or the two of the start and the end.
Columns columns_of_axis(const Cells &names, int axis) {
  Columns found;
  for (std::size_t c = 0; c < names.size(); ++c)
    for (const std::string &word : words_of(names[c]))
      if (coordinate_columns({word})[axis] && (found.empty() || found.back() != c))
        found.push_back(c);
  const auto is_end = [&](std::size_t c) {
    return names[c].find('2') != std::string::npos ||
           has_word(names[c], {"to", "end", "out", "outlet", "ds", "downstream"});
  };
  if (found.size() == 2 && is_end(found[0]) != is_end(found[1]))
    return is_end(found[0]) ? Columns{found[1], found[0]} : found;
  if (found.size() == 2 && normalise(names[found[0]]).back() == '0' &&
      normalise(names[found[1]]).back() == '1')
    return found;
  const std::optional<std::size_t> plain = coordinate_columns(names)[axis];
  return plain ? Columns{*plain} : Columns();
}

/// Which column holds what.
struct LineColumns {
  LineColumns(const Table &table, int dim) {
    const Cells &names = table.names();
    const auto size = static_cast<std::size_t>(dim);
    for (int a = 0; a < dim; ++a)
      axes[a] = columns_of_axis(names, a);
    if (const std::size_t first = table.kind(0) == CellKind::text ? 1 : 0;
        names.empty() && table.n_columns() == first + size)
      axes = {Columns{first}, Columns{first + 1}};
    if (axes[0].empty() || (dim == 2 && axes[1].size() != axes[0].size()))
      throw InputError(fmt::format(
          "{} does not say which columns hold the places. Give it the "
          "header {}.",
          table.name(), dim == 2 ? "name,x,y,z or name,x1,y1,x2,y2" : "name,x or name,x1,x2"));
    if (dim == 1 && !columns_of_axis(names, 1).empty())
      throw InputError(table.name() + " has a column y, but the case is 1D. Give x alone.");
    label = name_column(names);
    for (std::size_t c = 0; c < table.n_columns() && !label; ++c)
      if (names.empty() ? table.kind(c) == CellKind::text
                        : (c == 0 && table.kind(c) == CellKind::text) ||
                              has_word(names[c], {"levee", "dike", "line", "culvert", "pump"}))
        label = names.empty() || table.kind(c) == CellKind::text || words_of(names[c]).size() == 1
                    ? std::optional(c)
                    : std::nullopt;
    for (std::size_t c = 0; c < names.size(); ++c)
      if (c != label && std::count(axes[0].begin(), axes[0].end(), c) == 0 &&
          std::count(axes[1].begin(), axes[1].end(), c) == 0)
        others.push_back(c);
  }

  std::array<Columns, 2> axes;
  std::optional<std::size_t> label;
  Columns others;
};

/// Gives numbers with a decimal point, and nothing for a gap.
std::string plain_cell(const Table &table, std::size_t row, std::size_t column) {
  const CellKind kind = kind_of(table.text(row, column));
  if (kind != CellKind::number)
    return kind <= CellKind::gap ? "" : table.text(row, column);
  return fmt::to_string(table.number(row, column).value_or(NAN));
}

} // namespace

LineFile read_line_table(const FileSource &source, const Frame &frame, int dim,
                         const std::string &heights) {
  source.allow_only({"column", "crs", "decimal"}, "a table of lines");
  const Table table(source, Table::Rows::places);
  note_bare_names(table, frame);
  const LineColumns columns(table, dim);
  const Cells &names = table.names();
  const bool has_ends = columns.axes[0].size() == 2;

  LineFile file;
  if (!source.crs.empty())
    file.system = CoordinateSystem::named(source.crs);
  else if (!names.empty() &&
           has_word(names[columns.axes[0][0]], {"lon", "long", "lng", "longitude"}))
    file.system = CoordinateSystem::named("degrees");
  std::optional<std::size_t> z;
  if (!has_ends && !heights.empty() && !source.column.empty())
    z = table.find_column(source.column);
  for (const std::string &known : Cells{heights, "z", "elevation", "elev"})
    for (const std::size_t c : columns.others)
      if (!z && !has_ends && is_named_for(names[c], known))
        z = c;
  if (z)
    file.heights = label_of(table, *z);
  Columns kept;
  for (const std::size_t c : columns.others)
    if (c != z) {
      kept.push_back(c);
      file.attributes.push_back(label_of(table, c));
    }
  std::array<std::vector<double>, 2> factors;
  for (int a = 0; a < dim; ++a)
    for (const std::size_t c : columns.axes[a])
      factors[a].push_back(coordinate_factor(table, c, file.system, frame));

  const std::size_t count =
      columns.label ? count_places(table, *columns.label, frame) : table.n_rows();
  for (std::size_t row = 0; row < count; ++row) {
    // People often name a line only in its first row.
    const std::string name = columns.label ? table.text(row, *columns.label) : "";
    if (has_ends || row == 0 || (!name.empty() && name != file.lines.back().name))
      file.lines.push_back({name, table.place(row), {}, {}, Cells(kept.size()), {}});
    LineFile::Line &line = file.lines.back();
    for (std::size_t end = 0; end < columns.axes[0].size(); ++end) {
      Position &point = line.points.emplace_back();
      for (int a = 0; a < dim; ++a)
        point[a] = table.coordinate(row, columns.axes[a][end], a) * factors[a][end];
    }
    if (z)
      line.heights.push_back(table.number(row, *z).value_or(NAN));
    for (std::size_t n = 0; n < kept.size(); ++n)
      if (const std::string cell = plain_cell(table, row, kept[n]); line.values[n].empty())
        line.values[n] = cell;
      else if (!cell.empty() && cell != line.values[n])
        line.varying.insert(n);
  }
  return file;
}

} // namespace tarn
