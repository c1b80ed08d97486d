#include "text/table.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>

namespace tarn {
namespace {

bool is_word_for_unit(const std::string &text) {
  static const Cells known = {"unit", "units", "uom", "einheit", "eenheid"};
  const Cells words = words_of(text);
  return words.size() == 1 && std::count(known.begin(), known.end(), words[0]) > 0;
}

/// Finds what a line says about the column `name`, as in "RD = rain in mm". The USGS names a column
/// by its codes, and lists them in a comment.
std::string explanation_in(const std::string &line, const std::string &name) {
  const std::string text =
      trim(line.substr(std::min(line.find_first_not_of("#%/! \t"), line.size())));
  if (const std::size_t sign = text.find_first_of("=:");
      sign != std::string::npos && trim(text.substr(0, sign)) == name)
    return text.substr(sign + 1);
  const Cells codes = split(name, '_'), words = cells_of(text, ' ');
  const auto is_listed = [&](const std::string &code) {
    return to_number(code) && std::count(words.begin(), words.end(), code) > 0;
  };
  return codes.size() > 1 && std::all_of(codes.begin(), codes.end(), is_listed) ? text : "";
}

/// Reads it from a line such as "# Unit: cm".
std::string unit_in_comments(const Table &table) {
  for (const std::string &line : table.preamble())
    if (const std::size_t sign = line.find_first_of(":=;,\t");
        sign != std::string::npos && is_word_for_unit(line.substr(0, sign))) {
      const std::size_t first = line.find_first_not_of(":=;,\t \"", sign);
      if (first != std::string::npos)
        return line.substr(first, line.find_last_not_of(";,\t \"") + 1 - first);
    }
  return "";
}

std::string unit_in_rows(const Table &table) {
  const Cells &names = table.names();
  const std::size_t column =
      std::find_if(names.begin(), names.end(), is_word_for_unit) - names.begin();
  std::string unit;
  for (std::size_t row = 0; column < names.size() && row < table.n_rows(); ++row) {
    const std::string &own = table.text(row, column);
    if (!unit.empty() && !own.empty() && own != unit && parse_unit(unit) && parse_unit(own))
      throw InputError(fmt::format("{}: the unit changes from {} to {}. Give all rows the same.",
                                   table.place(row), in_quotes(unit), in_quotes(own)));
    unit = own.empty() ? unit : own;
  }
  return unit;
}

} // namespace

Label label_of(const Table &table, std::size_t column, bool is_alone) {
  Label label;
  label.name = column < table.names().size() ? table.names()[column] : "";
  label.origin = fmt::format(
      "the column {} of {}",
      label.name.empty() ? std::to_string(column + 1) : in_quotes(label.name), table.name());
  label.unit = table.unit(column);
  for (const std::string &line : table.preamble())
    if (label.remark.empty() && !label.name.empty())
      label.remark = explanation_in(line, label.name);
  // Agencies also put the quantity's name there, so such text counts as in a column's name.
  if (is_alone)
    label.remark += fmt::format(" ({}) ({})", unit_in_rows(table), unit_in_comments(table));
  return label;
}

std::optional<double> length_unit_of(const Table &table, std::size_t column) {
  for (const auto &[text, unit, certainty] : units_in(label_of(table, column)))
    if (certainty != UnitMention::Certainty::possible && unit.is_like({1, {1}}))
      return unit.factor;
  return std::nullopt;
}

} // namespace tarn
