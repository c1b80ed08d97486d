#pragma once

#include "text/table.h"

namespace tarn {

/// The rows' times in a table that gives them as dates or as times of day.
struct Timeline {
  /// Nothing if the table has neither. Throws an InputError.
  static std::optional<Timeline> of(const Table &table, const FileSource &source,
                                    const std::string &start_date);

  std::vector<std::size_t> columns;
  std::vector<std::optional<double>> times; // since the start of the run

  /// Whether the rows follow a clock that was put back, and so may truly be out of order.
  bool is_sorted_by_clock = false;
};

} // namespace tarn
