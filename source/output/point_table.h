#pragma once

#include "output/bands.h"
#include "output/result_file.h"

#include <optional>
#include <string>

namespace tarn {

/// Writes a CSV file with a row for each cell that is not solid: its position, then `columns`.
template <typename Real>
void write_point_table(const std::filesystem::path &path, const StateView &state,
                       const std::string &names, std::vector<Column<Real>> columns) {
  const Lattice &lattice = state.grid().lattice();
  const Communicator &communicator = state.grid().communicator();
  std::optional<ResultFile> file;
  communicator.on_root(
      [&] { file.emplace(path).write((lattice.dim == 2 ? "x,y," : "x,") + names + "\n"); });

  columns.push_back(column_of<Real>(state, Quantity::bed));
  std::string text;
  for_each_band(state.grid(), columns, [&](const Band<Real> &band) {
    using std::isnan;
    text.clear();
    std::size_t point = 0;
    for (int j = band.box.first[1]; j < band.box.end(1); ++j) {
      std::string y;
      if (lattice.dim == 2)
        append_number(y += ',', lattice.centre(1, j));
      for (int i = 0; i < lattice.cells[0]; ++i, ++point) {
        if (isnan(band.columns.back()[point]))
          continue;
        append_number(text, lattice.centre(0, i));
        text += y;
        for (std::size_t c = 0; c + 1 < columns.size(); ++c)
          append_number(text += ',', band.columns[c][point]);
        text += '\n';
      }
    }
    file->write(text);
  });
  communicator.on_root([&] { file->close(); });
}

} // namespace tarn
