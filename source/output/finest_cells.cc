#include "output/finest_cells.h"

#include "output/result_file.h"

#include <optional>

namespace tarn {
namespace {

/// Cuts a level into whole rows that hold about as many of its cells as a band does.
std::vector<Box> sparse_bands(const Grid &grid) {
  constexpr long most_cells = 1 << 17;
  std::map<int, long> changes; // of the number of cells in a row
  for (const Block &block : grid.all_blocks()) {
    changes[block.box.first[1]] += block.box.size[0];
    changes[block.box.end(1)] -= block.box.size[0];
  }
  std::vector<Box> bands;
  long width = 0, cells = most_cells;
  int row = 0;
  for (const auto &[next_row, change] : changes) {
    for (; width > 0 && row < next_row; ++row, cells += width) {
      if (cells + width > most_cells) {
        bands.push_back({{0, row}, {grid.lattice().cells[0], 0}});
        cells = 0;
      }
      bands.back().size[1] = row + 1 - bands.back().first[1];
    }
    row = next_row;
    width += change;
  }
  return bands;
}

/// Returns the row, the column and the values of each own finest cell in `band`.
std::vector<double> own_finest_cells(const StateView &level, const Box &band,
                                     const std::vector<Column<double>> &columns) {
  std::vector<double> cells;
  std::vector<std::array<double, max_block_width>> rows(columns.size());
  std::array<double, max_block_width> bed;
  const std::vector<Block> &blocks = level.grid().own_blocks();
  for (int b = 0; b < static_cast<int>(blocks.size()); ++b) {
    const Box part = blocks[b].box.overlap(band);
    for (int y = part.first[1]; y < part.end(1); ++y) {
      const Index first = blocks[b].to_local({part.first[0], y});
      level.read(Quantity::bed, b, first, part.size[0], bed.data());
      for (std::size_t c = 0; c < columns.size(); ++c)
        columns[c](b, first, part.size[0], rows[c].data());
      for (int i = 0; i < part.size[0]; ++i) {
        if (std::isnan(bed[i]) ||
            (!level.covered().empty() && level.covered()[blocks[b].number(first) + i] != 0))
          continue;
        cells.insert(cells.end(), {1.0 * y, 1.0 * (part.first[0] + i)});
        for (const auto &row : rows)
          cells.push_back(row[i] + 0.0);
      }
    }
  }
  return cells;
}

} // namespace

void for_each_finest_cell(const StateView &base, const LevelColumns &columns_of,
                          const CellVisitor &visit) {
  for (const StateView *level = &base; level != nullptr; level = level->finer()) {
    const Grid &grid = level->grid();
    const std::vector<Column<double>> columns = columns_of(*level);
    for (const Box &band : sparse_bands(grid)) {
      const std::vector<double> all =
          grid.communicator().gather(own_finest_cells(*level, band, columns));
      grid.communicator().on_root([&] {
        std::vector<const double *> cells;
        for (std::size_t n = 0; n < all.size(); n += 2 + columns.size())
          cells.push_back(&all[n]);
        std::sort(cells.begin(), cells.end(), [](const double *a, const double *b) {
          return std::pair(a[0], a[1]) < std::pair(b[0], b[1]);
        });
        for (const double *cell : cells)
          visit(grid, {static_cast<int>(cell[1]), static_cast<int>(cell[0])}, cell + 2);
      });
    }
  }
}

void write_finest_table(const std::filesystem::path &path, const StateView &base,
                        const std::string &names, const LevelColumns &columns_of) {
  const int dim = base.grid().lattice().dim;
  const std::size_t count = columns_of(base).size();
  std::optional<ResultFile> file;
  base.grid().communicator().on_root(
      [&] { file.emplace(path).write((dim == 2 ? "x,y," : "x,") + names + ",level\n"); });
  std::string row;
  for_each_finest_cell(base, columns_of,
                       [&](const Grid &grid, const Index &point, const double *values) {
                         row.clear();
                         for (int a = 0; a < dim; ++a) {
                           append_number(row, grid.lattice().centre(a, point[a]));
                           row += ',';
                         }
                         for (std::size_t c = 0; c < count; ++c) {
                           append_number(row, values[c]);
                           row += ',';
                         }
                         file->write(row += std::to_string(grid.level()) + "\n");
                       });
  base.grid().communicator().on_root([&] { file->close(); });
}

} // namespace tarn
