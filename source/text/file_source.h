#pragma once

#include "text/moment.h"

#include <filesystem>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace tarn {

/// What follows "file:" in a field.
struct FileSource {
  using Evaluate = std::function<double(const std::string &expression)>;

  /// Without `evaluate`, an option that holds an expression is left as NaN.
  explicit FileSource(const std::string &text, const Evaluate &evaluate = {});

  static const std::vector<std::string> &option_names();

  /// Throws an InputError if an option was given that `kind` of file has no use for.
  void allow_only(const std::set<std::string> &names, const char *kind) const;

  /// Returns whether scale= does more than turn depths into heights, and so stands for any change
  /// of unit.
  bool sets_unit() const { return given.count("scale") > 0 && scale != -1; }

  double convert(double stored) const { return stored * scale + offset; }

  std::filesystem::path path;
  std::string options; // as they were written
  double scale = 1, offset = 0;
  std::optional<double> nodata, value, time;
  std::string column, layer, crs, units;
  std::filesystem::path classes; // a table from each class to its value
  /// Says that each value is the sum over the interval that ends, or starts, at its time.
  enum class Totals { no, ending, starting } totals = Totals::no;
  std::set<std::string> given; // the names of the options
  DateOrder date_order = DateOrder::unknown;
  char decimal_mark = 0; // unless it is given
  bool hold = false;     // a table's first and last values continue beyond its ends
};

} // namespace tarn
