#pragma once

#include "text/label.h"
#include "text/table.h"

namespace tarn {

/// What a table's header, line of units and comments say about a column. If it `is_alone` with
/// values, a comment or a column of units that names no column is about it too.
Label label_of(const Table &table, std::size_t column, bool is_alone = false);

/// The metres in the unit of a column of coordinates, if its label names one.
std::optional<double> length_unit_of(const Table &table, std::size_t column);

} // namespace tarn
