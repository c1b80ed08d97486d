#pragma once

#include "base/threads.h"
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
  std::vector<std::string> rows;
  for_each_band(state.grid(), columns, [&](const Band<Real> &band) {
    rows.resize(band.box.size[1]);
    share_out(rows.size(), thread_count(), [&](std::size_t j, int /*worker*/) {
      using std::isnan;
      std::string &text = rows[j], y;
      text.clear();
      if (lattice.dim == 2)
        append_number(y += ',', lattice.centre(1, band.box.first[1] + static_cast<int>(j)));
      for (int i = 0; i < lattice.cells[0]; ++i) {
        const std::size_t point = j * lattice.cells[0] + i;
        if (isnan(band.columns.back()[point]))
          continue;
        append_number(text, lattice.centre(0, i));
        text += y;
        for (std::size_t c = 0; c + 1 < columns.size(); ++c)
          append_number(text += ',', band.columns[c][point]);
        text += '\n';
      }
    });
    for (const std::string &text : rows)
      file->write(text);
  });
  communicator.on_root([&] { file->close(); });
}

} // namespace tarn
