// What the files of gauges, sections and structures have in common.
#pragma once

#include "fields/frame.h"
#include "text/table.h"

namespace tarn {

/// Returns whether a file of places is a table, and no vector file.
bool is_place_table(const FileSource &source);

/// Notes the lines at the end that hold only a name.
void note_bare_names(const Table &table, const Frame &frame);

/// Counts the rows, without those at the end that sum the others up.
std::size_t count_places(const Table &table, std::size_t label, const Frame &frame);

/// Returns the factor from a column of coordinates to the unit of the table's `system`.
double coordinate_factor(const Table &table, std::size_t column, const CoordinateSystem &system,
                         const Frame &frame);

/// `first` is one of the places, in the file's coordinates.
Transform transform_of(const FileSource &source, const CoordinateSystem &system,
                       const Position &first, const Frame &frame);

} // namespace tarn
