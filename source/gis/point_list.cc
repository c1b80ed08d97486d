#include "gis/raster_formats.h"
#include "text/table.h"
#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>
#include <istream>

namespace tarn {
namespace {

class PointList final : public TextGrid {
public:
  explicit PointList(const FileSource &source) {
    const Table table(source);
    const std::array<std::size_t, 3> columns = choose_columns(table, source);
    label = label_of(table, columns[2]);
    axis_unit = length_unit_of(table, columns[0]);
    std::array<std::vector<double>, 2> coordinates;
    for (int a = 0; a < 2; ++a) {
      for (std::size_t row = 0; row < table.n_rows(); ++row)
        coordinates[a].push_back(table.coordinate(row, columns[a], a));
      find_lines(coordinates[a], a, table.name());
    }
    if (pixels.box().points() > 100 * table.n_rows())
      refuse_scatter(table.name());
    values.assign(pixels.box().points(), NAN);
    for (std::size_t row = 0; row < table.n_rows(); ++row) {
      Index point;
      for (int a = 0; a < 2; ++a) {
        const double at = (coordinates[a][row] - pixels.lower[a]) / pixels.spacing(a) - 0.5;
        if (!(std::abs(at - std::round(at)) < 0.1))
          refuse_scatter(table.place(row));
        point[a] = std::clamp(static_cast<int>(std::round(at)), 0, pixels.cells[a] - 1);
      }
      double &stored = values[offset(point)];
      const double value = table.number(row, columns[2]).value_or(NAN);
      if (!std::isnan(stored) && stored != value)
        throw InputError(table.place(row) + ": this point comes twice, with two values. Keep one.");
      stored = value;
    }
  }

  std::vector<double> read(const Box &box) const override {
    std::vector<double> part(box.points());
    for (int j = 0; j < box.size[1]; ++j)
      std::copy_n(&values[offset({box.first[0], box.first[1] + j})], box.size[0],
                  &part[static_cast<std::size_t>(j) * box.size[0]]);
    return part;
  }

private:
  std::size_t offset(const Index &point) const {
    return static_cast<std::size_t>(point[1]) * pixels.cells[0] + point[0];
  }

  [[noreturn]] static void refuse_scatter(const std::string &place) {
    throw InputError(place + ": the points do not form a regular grid of at least 2 x 2. Make one "
                             "from them with gdal_grid.");
  }

  static std::array<std::size_t, 3> choose_columns(const Table &table, const FileSource &source) {
    const auto named = coordinate_columns(table.names());
    std::array<std::size_t, 3> columns = {0, 1, 2};
    if (named[0] && named[1])
      columns = {*named[0], *named[1], 0};
    std::vector<std::size_t> others;
    for (std::size_t c = 0; c < table.n_columns(); ++c)
      if (c != columns[0] && c != columns[1] &&
          (table.kind(c) <= CellKind::number || table.n_columns() == 3) &&
          (table.names().empty() || !table.names()[c].empty()))
        others.push_back(c);
    if (table.n_columns() < 3 || (others.size() != 1 && source.column.empty()))
      throw InputError(fmt::format(
          "{} has {} columns, and not x, y and a value. {}", table.name(), table.n_columns(),
          others.empty() ? "Give those three." : "Choose the value with \", column=\"."));
    columns[2] = source.column.empty() ? others[0] : table.find_column(source.column);
    return columns;
  }

  /// Printed coordinates are rounded, so the spacing comes from the whole extent.
  void find_lines(std::vector<double> all, int axis, const std::string &name) {
    std::sort(all.begin(), all.end());
    const double extent = all.back() - all.front();
    std::vector<double> gaps;
    for (std::size_t n = 1; n < all.size(); ++n)
      if (all[n] - all[n - 1] > 1e-6 * extent)
        gaps.push_back(all[n] - all[n - 1]);
    if (gaps.empty() || !std::isfinite(4 * extent))
      refuse_scatter(name);
    std::sort(gaps.begin(), gaps.end());
    double steps = 0;
    for (const double gap : gaps)
      steps += std::round(gap / gaps[(gaps.size() - 1) / 2]);
    pixels.cells[axis] = static_cast<int>(steps) + 1;
    pixels.lower[axis] = all.front() - 0.5 * extent / steps;
    pixels.upper[axis] = all.back() + 0.5 * extent / steps;
  }

  std::vector<double> values;
};

} // namespace

bool lists_points(const std::filesystem::path &path) {
  const auto text = open_text(path, 4096);
  std::string start(4096, 0);
  text->read(start.data(), static_cast<std::streamsize>(start.size()));
  std::replace(start.begin(), start.end(), '\r', '\n');
  for (std::size_t at = 0, end = 0; (end = start.find('\n', at)) != std::string::npos; at = end + 1)
    for (const char separator : {';', '\t', ',', ' '}) {
      Cells names = cells_of(start.substr(at, end - at), separator);
      names.erase(std::remove(names.begin(), names.end(), ""), names.end());
      const auto columns = coordinate_columns(names);
      if (names.size() > 2 && columns[0] && columns[1] &&
          (names.size() == 3 || *columns[0] + *columns[1] == 1) &&
          std::none_of(names.begin(), names.end(),
                       [](const std::string &name) { return kind_of(name) == CellKind::number; }))
        return true;
    }
  return false;
}

std::unique_ptr<TextGrid> open_point_list(const FileSource &source) {
  return std::make_unique<PointList>(source);
}

} // namespace tarn
