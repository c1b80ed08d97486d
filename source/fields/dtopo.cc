#include "fields/dtopo.h"

#include "fields/quake_file.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

namespace tarn {
namespace {

/// Calls `visit` with the number and the words of each line that has any before its comment.
template <typename Visit>
void for_each_dtopo_line(const std::filesystem::path &path, const Visit &visit) {
  std::vector<std::string> lines = read_lines(path);
  for (std::size_t n = 0; n < lines.size(); ++n) {
    const std::string line = std::move(lines[n]);
    if (const auto words = loose_words(std::string_view(line).substr(0, line.find('#')));
        !words.empty())
      visit(n + 1, words);
  }
}

double dtopo_number(const std::filesystem::path &path, std::size_t line, const std::string &word) {
  const std::optional<double> number = loose_number(word);
  if (!number)
    throw InputError(
        fmt::format("{}:{}: {} is not a number. Mend it.", path.string(), line, in_quotes(word)));
  return *number;
}

struct DtopoRow {
  std::size_t line;
  double time;
  Position place;
  double value;
};

/// Finds the nodes on which the rows lie, in any order.
void lay_out_nodes(Dtopo &dtopo, const std::vector<DtopoRow> &rows, const std::string &name) {
  for (int a = 0; a < 2; ++a) {
    std::vector<double> all;
    for (std::size_t r = 0; r < rows.size() && rows[r].time == rows[0].time; ++r)
      all.push_back(rows[r].place[a]);
    std::sort(all.begin(), all.end());
    dtopo.nodes[a] = static_cast<int>(std::unique(all.begin(), all.end()) - all.begin());
    dtopo.extent.lower[a] = all[0];
    dtopo.extent.upper[a] = all[dtopo.nodes[a] - 1];
  }
  if (std::min(dtopo.nodes[0], dtopo.nodes[1]) < 2 ||
      rows.size() % Box{{}, dtopo.nodes}.points() != 0)
    throw InputError(fmt::format("{} has {} rows, which are no whole grids of {} x {} nodes. Give "
                                 "rows of t, x, y and the displacement, with all nodes of one time "
                                 "before the next.",
                                 name, rows.size(), dtopo.nodes[0], dtopo.nodes[1]));
}

} // namespace

Dtopo Dtopo::read_list(const std::filesystem::path &path) {
  std::vector<DtopoRow> rows;
  for_each_dtopo_line(path, [&](std::size_t line, const std::vector<std::string> &words) {
    if (rows.empty() && std::count_if(words.begin(), words.end(), loose_number) < 3)
      return;
    if (words.size() != 4)
      throw InputError(fmt::format("{}:{}: the row has {} columns. Give t, x, y and the "
                                   "displacement, with decimal points.",
                                   path.string(), line, words.size()));
    const auto number = [&](int column) { return dtopo_number(path, line, words[column]); };
    rows.push_back({line, number(0), {number(1), number(2)}, number(3)});
  });
  if (rows.empty())
    throw InputError(path.string() + " holds no rows of t, x, y and the displacement.");
  Dtopo dtopo;
  lay_out_nodes(dtopo, rows, path.string());
  const std::size_t count = Box{{}, dtopo.nodes}.points();
  dtopo.values.assign(rows.size(), NAN);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const DtopoRow &row = rows[r];
    const auto require = [&](bool holds, const char *cause) {
      if (!holds)
        throw InputError(fmt::format("{}:{}: {}. Give the same even grid at each time, in order.",
                                     path.string(), row.line, cause));
    };
    require(r == 0 || row.time >= rows[r - 1].time, "the time falls");
    if (r % count == 0)
      dtopo.times.push_back(row.time);
    require(row.time == dtopo.times.back(), "the time changes before its grid is whole");
    std::array<std::size_t, 2> node{};
    for (int a = 0; a < 2; ++a) {
      const double steps = (row.place[a] - dtopo.extent.lower[a]) /
                           (dtopo.extent.upper[a] - dtopo.extent.lower[a]) * (dtopo.nodes[a] - 1);
      require(std::abs(steps - std::round(steps)) < 0.1 && steps > -0.5 &&
                  steps < dtopo.nodes[a] - 0.5,
              "the place is off the grid");
      node[a] = std::lround(steps);
    }
    double &value = dtopo.values[r / count * count + node[1] * dtopo.nodes[0] + node[0]];
    require(std::isnan(value), "the place comes twice");
    value = row.value;
  }
  return dtopo;
}

Dtopo Dtopo::read_grids(const std::filesystem::path &path) {
  constexpr std::size_t header_size = 9;
  std::vector<double> header;
  Dtopo dtopo;
  for_each_dtopo_line(path, [&](std::size_t line, const std::vector<std::string> &words) {
    if (header.size() < header_size) {
      // The number may come before its name or after it.
      if (const auto word = std::find_if(words.begin(), words.end(), loose_number);
          word != words.end())
        header.push_back(dtopo_number(path, line, *word));
      return;
    }
    for (const std::string &word : words)
      dtopo.values.push_back(dtopo_number(path, line, word));
  });
  header.resize(header_size, NAN);
  const double count = header[2], start = header[5], interval = header[8];
  const auto is_count = [](double value, int least) {
    return value >= least && value < 1e9 && value == std::floor(value);
  };
  if (!is_count(header[0], 2) || !is_count(header[1], 2) || !is_count(count, 1) ||
      !(header[6] > 0 && header[7] > 0 && (interval > 0 || count == 1)))
    throw InputError(path.string() + " has no proper header. Give mx, my, mt, xlower, ylower, t0, "
                                     "dx, dy and dt, one in each line.");
  if (static_cast<double>(dtopo.values.size()) != header[0] * header[1] * count)
    throw InputError(fmt::format("{} holds {} values, but its header promises {} x {} x {}. Export "
                                 "it again.",
                                 path.string(), dtopo.values.size(), header[0], header[1], count));
  for (int a = 0; a < 2; ++a) {
    dtopo.nodes[a] = static_cast<int>(header[a]);
    dtopo.extent.lower[a] = header[3 + a];
    dtopo.extent.upper[a] = header[3 + a] + (header[a] - 1) * header[6 + a];
  }
  const std::size_t nx = dtopo.nodes[0], ny = dtopo.nodes[1];
  for (std::size_t n = 0; n * nx * ny < dtopo.values.size(); ++n) {
    dtopo.times.push_back(start + static_cast<double>(n) * interval);
    double *grid = &dtopo.values[n * nx * ny];
    for (std::size_t j = 0; j < ny / 2; ++j)
      std::swap_ranges(grid + j * nx, grid + (j + 1) * nx, grid + (ny - 1 - j) * nx);
  }
  return dtopo;
}

} // namespace tarn
