#include "fields/samples.h"

#include "text/text.h"

#include <fmt/ranges.h>
#include <tarn/exceptions.h>

namespace tarn {
namespace {

std::optional<Abscissa> named_abscissa(const Table &table, std::size_t column) {
  static const std::set<std::string> times = {"t",    "time",    "seconds", "minutes", "hours",
                                              "days", "elapsed", "zeit",    "temps",   "tiempo"};
  const Cells words = table.words(column);
  if (words.empty())
    return std::nullopt;
  if (words[0] == "x" || words[0] == "y")
    return words[0] == "x" ? Abscissa::x : Abscissa::y;
  return times.count(words[0]) > 0 ? std::optional(Abscissa::time) : std::nullopt;
}

/// An unnamed column under a header is the row number that pandas and R write.
bool is_label(const Table &table, std::size_t column) {
  static const std::set<std::string> labels = {"site", "station", "stn", "id", "index", "unnamed"};
  const Cells words = table.words(column);
  return table.kind(column) != CellKind::number ||
         (!words.empty() && labels.count(words[0]) > 0 && table.n_columns() > 2) ||
         (column == 0 && table.names().size() > 2 && table.names()[0].empty());
}

/// Returns the seconds or metres in a unit that is any word of a column's name, as in "hours since
/// 0".
double unit_among_words(const Table &table, std::size_t column, bool is_time) {
  static const std::map<std::string, double> times = {
      {"ms", 1e-3}, {"min", 60},    {"mins", 60},   {"minute", 60}, {"minutes", 60},
      {"h", 3600},  {"hr", 3600},   {"hrs", 3600},  {"hour", 3600}, {"hours", 3600},
      {"d", 86400}, {"day", 86400}, {"days", 86400}};
  static const std::map<std::string, double> lengths = {
      {"mm", 1e-3}, {"cm", 0.01}, {"km", 1000}, {"ft", 0.3048}, {"feet", 0.3048}};
  const auto &units = is_time ? times : lengths;
  for (const std::string &word : table.words(column))
    if (units.count(word) > 0)
      return units.at(word);
  return 1;
}

bool holds_flows(const Table &table, std::size_t column) {
  static const std::set<std::string> names = {"q", "flow", "discharge", "outflow"};
  const std::vector<UnitMention> units = units_in(label_of(table, column));
  return (!table.words(column).empty() && names.count(table.words(column)[0]) > 0) ||
         (!units.empty() && units[0].unit.is_like({1, {3, 0, -1}}));
}

} // namespace

const char *name_of(Abscissa abscissa) {
  return std::array{"x", "y", "t", "stage"}[static_cast<int>(abscissa)];
}

SampleTable::SampleTable(const FileSource &source, Abscissa unnamed, const std::string &start_date,
                         const ReadingRules &rules)
    : source(source), table(source) {
  source.allow_only({"nodata", "column", "outside", "dates", "decimal",
                     unnamed == Abscissa::time ? "totals" : ""},
                    "a table");
  if (auto dated =
          unnamed == Abscissa::stage ? std::nullopt : Timeline::of(table, source, start_date))
    axis = std::move(*dated);
  else
    find_abscissa(unnamed, rules);
}

double SampleTable::abscissa_unit(std::size_t column, const ReadingRules &rules) const {
  const bool is_time = abscissa == Abscissa::time;
  const Unit own = is_time ? Unit{1, {0, 0, 1}} : Unit{1, {1}};
  const double among_words = unit_among_words(table, column, is_time);
  const Label label = label_of(table, column);
  const std::vector<UnitMention> mentions = units_in(label);
  for (const auto &[text, unit, certainty] : mentions)
    if (unit.is_like(own) && certainty != UnitMention::Certainty::possible)
      return unit.factor == among_words || rules.keeps_first_for(label.origin) ? among_words
                                                                               : unit.factor;
  for (const auto &[text, unit, certainty] : mentions)
    if (certainty == UnitMention::Certainty::stated && !rules.keeps_first_for(label.origin))
      throw InputError(fmt::format(
          "{} is taken for the {}, but is in {}. Give it a unit of {}{}.", label.origin,
          is_time ? "time" : name_of(abscissa), in_quotes(text), is_time ? "time" : "length",
          abscissa == Abscissa::stage ? "" : ", or name the right column time, x or y"));
  return among_words;
}

void SampleTable::find_abscissa(Abscissa unnamed, const ReadingRules &rules) {
  const bool is_rating = unnamed == Abscissa::stage;
  std::optional<std::size_t> found;
  for (const bool by_name : {true, false})
    for (std::size_t c = 0; c < table.n_columns() && !found; ++c) {
      // Text with digits is a date or a number that cannot be read, and must not be passed over.
      const bool is_garbled =
          table.kind(c) == CellKind::text && table.text(0, c).find_first_of("0123456789") == 0;
      if (by_name ? !is_rating && named_abscissa(table, c)
                  : (is_garbled || !is_label(table, c)) && !(is_rating && holds_flows(table, c)))
        found = c;
    }
  const std::size_t column = found.value_or(0);
  abscissa = is_rating ? unnamed : named_abscissa(table, column).value_or(unnamed);
  const double unit = abscissa_unit(column, rules);
  axis.columns = {column};
  for (std::size_t row = 0; row < table.n_rows(); ++row) {
    const auto value = table.number(row, column);
    axis.times.push_back(value ? std::optional(*value * unit) : value);
  }
}

std::vector<std::size_t> SampleTable::value_columns() const {
  std::vector<std::size_t> columns;
  for (std::size_t c = 0; c < table.n_columns(); ++c)
    if (std::count(axis.columns.begin(), axis.columns.end(), c) == 0 &&
        (!is_label(table, c) || table.n_columns() == axis.columns.size() + 1))
      columns.push_back(c);
  return columns;
}

std::size_t SampleTable::chosen_column() const {
  if (!source.column.empty()) {
    const std::size_t column = table.find_column(source.column);
    if (std::count(axis.columns.begin(), axis.columns.end(), column) > 0)
      throw InputError(fmt::format("the column {} of {} holds its {}. Choose one with values.",
                                   in_quotes(source.column), table.name(),
                                   abscissa == Abscissa::time ? "times" : name_of(abscissa)));
    return column;
  }
  const std::vector<std::size_t> columns = value_columns();
  if (columns.size() == 1)
    return columns[0];
  throw InputError(fmt::format(
      "{} has {} columns of values. Choose one with \", column=NAME\" or its number{}.",
      table.name(), columns.size(),
      table.names().empty()
          ? ""
          : fmt::format("; they are {:.400}", fmt::to_string(fmt::join(table.names(), ", ")))));
}

/// A row of nines may be a real flow, so most count as marks only far from all other values.
void SampleTable::refuse_marks(std::size_t column, const std::vector<std::size_t> &rows) const {
  const auto is_nines = [](double value) {
    const double size = std::abs(value), rest = std::pow(10, std::ceil(std::log10(size))) - size;
    return size >= 99 && rest > 0 && std::abs(std::remainder(std::log10(rest), 1)) < 1e-6 &&
           rest < 1.5;
  };
  double least = INFINITY, greatest = -INFINITY;
  for (const std::size_t row : rows)
    if (const double value = *table.number(row, column); !is_nines(value)) {
      least = std::min(least, value);
      greatest = std::max(greatest, value);
    }
  for (const std::size_t row : rows)
    if (const double value = *table.number(row, column);
        value == -9999 || value == -99999 || std::abs(value) >= 1e20 ||
        (is_nines(value) && greatest > least &&
         std::max(value - greatest, least - value) > 10 * (greatest - least)))
      throw InputError(fmt::format("{}: {} looks like a mark for a gap. Add \", nodata={}\", or "
                                   "another number if it is a real value.",
                                   table.place(row), value, value));
}

StoredValues SampleTable::stored_values(std::size_t column) const {
  return {label_of(table, column, value_columns().size() == 1), [this, column] {
            std::vector<double> values;
            for (std::size_t row = 0; row < table.n_rows(); ++row)
              if (const auto value = table.number(row, column); value && value != source.nodata)
                values.push_back(*value);
            return values;
          }};
}

Samples SampleTable::read(std::size_t column, std::vector<std::string> &notes, double unit) const {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < table.n_rows(); ++row)
    if (const auto value = table.number(row, column); value && value != source.nodata) {
      if (!axis.times[row])
        throw InputError(
            fmt::format("{}: the row has no {}. Fill it in.", table.place(row), name_of(abscissa)));
      rows.push_back(row);
    }
  if (rows.empty())
    throw InputError(table.name() +
                     " has no value in that column. Choose another with \", column=\".");
  if (!source.nodata)
    refuse_marks(column, rows);
  const std::size_t missing = table.n_rows() - rows.size();
  // A total that is missing still ends an interval.
  const bool has_totals = source.totals != FileSource::Totals::no;
  if (has_totals) {
    rows.clear();
    for (std::size_t row = 0; row < table.n_rows(); ++row)
      if (axis.times[row])
        rows.push_back(row);
  }
  const auto is_before = [&](std::size_t a, std::size_t b) {
    return axis.times[a] < axis.times[b];
  };
  if (axis.is_sorted_by_clock)
    std::stable_sort(rows.begin(), rows.end(), is_before);
  std::size_t falls = 0, rises = 0;
  for (std::size_t n = 1; n < rows.size(); ++n) {
    falls += is_before(rows[n], rows[n - 1]) ? 1 : 0;
    rises += is_before(rows[n - 1], rows[n]) ? 1 : 0;
  }
  if (falls > rises)
    std::reverse(rows.begin(), rows.end());

  Samples samples = {abscissa, {}, {}};
  for (const std::size_t row : rows) {
    const std::optional<double> number = table.number(row, column);
    const double place = *axis.times[row],
                 value = number && number != source.nodata ? source.convert(*number * unit) : 0;
    if (!samples.places.empty() && place < samples.places.back())
      throw InputError(fmt::format("{}: {} = {} is out of order. Sort the rows{}.",
                                   table.place(row), name_of(abscissa),
                                   table.text(row, axis.columns[0]),
                                   table.kind(axis.columns[0]) == CellKind::date
                                       ? ", and give them a time zone if the clock was put back"
                                       : ""));
    if (abscissa == Abscissa::stage && !samples.places.empty() &&
        (place == samples.places.back() || value < samples.values.back()))
      throw InputError(table.place(row) + ": the flow does not rise with the stage. Mend the row.");
    samples.places.push_back(place);
    samples.values.push_back(value);
  }

  if (missing > 0)
    notes.push_back(fmt::format(
        "{} has no value in {} of its {} rows. {}", table.name(), missing, table.n_rows(),
        has_totals ? "Their totals count as 0." : "Straight lines bridge the gaps."));
  return samples;
}

} // namespace tarn
