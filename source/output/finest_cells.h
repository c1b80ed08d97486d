#pragma once

// The cells that no finer level covers, for results that list them.

#include "output/bands.h"

#include <filesystem>
#include <string>

namespace tarn {

/// Returns what to read on a level.
using LevelColumns = std::function<std::vector<Column<double>>(const StateView &level)>;

using CellVisitor = std::function<void(const Grid &grid, const Index &point, const double *values)>;

/// Calls `visit` on the root for each such cell that is not solid: level by level from the base
/// grid, south first and x fastest. They come a few rows at a time. Collective.
void for_each_finest_cell(const StateView &base, const LevelColumns &columns_of,
                          const CellVisitor &visit);

/// Writes a CSV file with a row for each: its position, the columns and its level. Collective.
void write_finest_table(const std::filesystem::path &path, const StateView &base,
                        const std::string &names, const LevelColumns &columns_of);

} // namespace tarn
