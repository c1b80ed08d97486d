#pragma once

#include "input/file_source.h"
#include "input/scalar_field.h"
#include "input/table.h"

#include <memory>

namespace tarn {

/// What the first column of a table is.
/// A stage is the water's elevation, and takes the place of the time.
enum class Abscissa { x, y, time, stage };

/// A profile or a series, linear between its rows. The header says which, or else `unnamed` does.
std::unique_ptr<ScalarField> make_curve(const Table &table, const FileSource &source,
                                        Abscissa unnamed);

/// Whether the header starts with x and y, as that of a raster does.
bool lists_points(const Table &table);

} // namespace tarn
