#include "input/curve.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace tarn {
namespace {

/// The words of a column's name: "Time (s)" and "time_s" give "time" and "s".
std::vector<std::string> words_of(const std::string &name) {
  std::string letters = normalise(name);
  std::replace_if(
      letters.begin(), letters.end(), [](unsigned char c) { return std::isalpha(c) == 0; }, ' ');
  return split(normalise(letters), ' ');
}

std::optional<Abscissa> named_abscissa(const Table &table, std::size_t column) {
  if (column >= table.names().size() || words_of(table.names()[column]).empty())
    return std::nullopt;
  const std::string word = words_of(table.names()[column])[0];
  if (word == "x" || word == "y")
    return word == "x" ? Abscissa::x : Abscissa::y;
  if (word == "t" || word == "time" || word == "seconds")
    return Abscissa::time;
  return std::nullopt;
}

/// The column of x or t: the first, unless the header names another.
std::size_t abscissa_column(const Table &table) {
  for (std::size_t c = 0; c < table.n_columns(); ++c)
    if (named_abscissa(table, c))
      return c;
  return 0;
}

/// The column of a rating curve's stage: the first, unless that is named as a flow.
std::size_t stage_column(const Table &table) {
  static const std::set<std::string> flows = {"q", "flow", "discharge", "outflow"};
  for (std::size_t c = 0; c < table.names().size(); ++c)
    if (const auto words = words_of(table.names()[c]); words.empty() || flows.count(words[0]) == 0)
      return c;
  return 0;
}

void refuse_other_units(const Table &table, std::size_t column, const std::string &file,
                        const char *cure) {
  static const std::set<std::string> others = {"mm",     "cm",  "km",  "ft",  "feet", "inch",
                                               "inches", "cfs", "hpa", "kpa", "mbar", "mb"};
  if (column < table.names().size())
    for (const std::string &word : words_of(table.names()[column]))
      if (others.count(word) > 0)
        throw InputError(fmt::format("the column {} of {} is not in SI units. {}",
                                     in_quotes(table.names()[column]), file, cure));
}

void require_si_unit(const Table &table, std::size_t column, const std::string &file) {
  static const std::set<std::string> others = {"ms", "min",   "mins", "minutes", "h",   "hr", "hrs",
                                               "d",  "hours", "day",  "days",    "km",  "cm", "mm",
                                               "ft", "feet",  "hour", "minute",  "date"};
  if (column < table.names().size())
    for (const std::string &word : words_of(table.names()[column]))
      if (others.count(word) > 0)
        throw InputError(fmt::format("the column {} of {} is not in seconds or metres. Convert it.",
                                     in_quotes(table.names()[column]), file));
}

std::size_t value_column(const Table &table, const FileSource &source, std::size_t abscissa) {
  if (!source.column.empty())
    return table.find_column(source.column);
  if (table.n_columns() == 2)
    return 1 - abscissa;
  throw InputError(fmt::format(
      "{} has {} columns. Choose one with \", column=NAME\" or its number{}.", source.path.string(),
      table.n_columns(),
      table.names().empty() ? "" : fmt::format("; they are {}", fmt::join(table.names(), ", "))));
}

class Curve final : public ScalarField {
public:
  Curve(const Table &table, const FileSource &source, Abscissa unnamed)
      : file(source.path.string()), hold(source.hold) {
    source.allow_only({"nodata", "column", "outside"}, "a table");
    const bool is_rating = unnamed == Abscissa::stage;
    const std::size_t first = is_rating ? stage_column(table) : abscissa_column(table),
                      second = value_column(table, source, first);
    abscissa = is_rating ? unnamed : named_abscissa(table, first).value_or(unnamed);
    if (is_rating)
      refuse_other_units(table, first, file, "Convert it to metres.");
    else
      require_si_unit(table, first, file);
    if (!source.sets_unit())
      refuse_other_units(table, second, file, "Add \", scale=\" and the factor that converts it.");
    double direction = 0;
    for (std::size_t row = 0; row < table.n_rows(); ++row) {
      const std::optional<double> at = table.number(row, first), value = table.number(row, second);
      if (!value || value == source.nodata)
        continue;
      if (!at)
        throw InputError(
            fmt::format("{}: the row has no {}. Fill it in.", table.place(row), name()));
      if (!source.nodata && (*value == -9999 || *value == -99999))
        throw InputError(fmt::format("{}: {} looks like a mark for a gap. Say so with \", "
                                     "nodata={}\".",
                                     table.place(row), *value, *value));
      const double step = places.empty() ? 0 : *at - places.back();
      if (is_rating && !places.empty() &&
          (step == 0 || step * (source.convert(*value) - values.back()) < 0))
        throw InputError(table.place(row) +
                         ": the flow does not rise with the stage. Mend the row.");
      if (step * direction < 0)
        throw InputError(fmt::format("{}: {} = {} is out of order. Sort the rows.",
                                     table.place(row), name(), *at));
      direction = step != 0 ? step : direction;
      places.push_back(*at);
      values.push_back(source.convert(*value));
    }
    if (places.empty())
      throw InputError(file + " has no value in that column. Choose another with \", column=\".");
    if (direction < 0) {
      std::reverse(places.begin(), places.end());
      std::reverse(values.begin(), values.end());
    }
  }

  double value(const Position &position, double time) const override {
    const double at = depends_on_time() ? time : position[axis()];
    // A host's run need not say beforehand when it ends.
    if (abscissa == Abscissa::time && !hold && time > places.back() + 1e-8 * time)
      refuse_range(0, time);
    std::size_t after = std::upper_bound(places.begin(), places.end(), at) - places.begin();
    // A rating curve goes on straight beyond its ends.
    const bool goes_on = abscissa == Abscissa::stage && !hold && places.size() > 1;
    if (goes_on)
      after = std::clamp<std::size_t>(after, 1, places.size() - 1);
    if (after == 0 || after == places.size())
      return after == 0 ? values.front() : values.back();
    const std::size_t before = after - 1;
    // A table of the cell centres themselves should give its values to the last digit.
    constexpr double snap = 1e-9;
    const double share = (at - places[before]) / (places[after] - places[before]);
    if (!goes_on && (share < snap || share > 1 - snap))
      return values[share < snap ? before : after];
    return values[before] + share * (values[after] - values[before]);
  }

  std::optional<double> mean_if_rough(double from, double to) const override {
    const auto first = std::lower_bound(places.begin(), places.end(), from),
               last = std::upper_bound(first, places.end(), to);
    if (first == last)
      return std::nullopt;
    double sum = 0, start = from;
    for (auto place = first;; start = *place++) {
      const double stop = place == last ? to : *place;
      sum += (stop - start) * value({}, 0.5 * (start + stop));
      if (place == last)
        return sum / (to - from);
    }
  }

  bool is_sampled() const override { return true; }
  bool depends_on_time() const override { return !depends_on_position(); }
  bool depends_on_position() const override {
    return abscissa == Abscissa::x || abscissa == Abscissa::y;
  }

  void fit(const Lattice &lattice, double end) override {
    if (abscissa == Abscissa::stage)
      return;
    if (abscissa == Abscissa::y && lattice.dim == 1)
      throw InputError(file + " is a profile in y, but the case is 1D. Name its column x.");
    double from = 0, to = end, slack = 1e-9 * end;
    if (abscissa != Abscissa::time) {
      from = lattice.centre(axis(), 0);
      to = lattice.centre(axis(), lattice.cells[axis()] - 1);
      // Like a raster's, the end samples stand for half a cell beyond them.
      const double row = (places.back() - places.front()) / static_cast<double>(places.size());
      slack = std::max(1e-6 * lattice.spacing(axis()), places.size() > 10 ? 0.6 * row : 0);
    }
    if (!hold && (places.front() > from + slack || places.back() < to - slack))
      refuse_range(from, to);
  }

private:
  [[noreturn]] void refuse_range(double from, double to) const {
    throw InputError(fmt::format(
        "{} covers {} = {:.10g} to {:.10g}, but the {} needs {:.10g} to {:.10g}. Extend it, or add "
        "\", outside=hold\" to keep its first and last values.",
        file, name(), places.front(), places.back(), depends_on_time() ? "run" : "domain", from,
        to));
  }
  int axis() const { return abscissa == Abscissa::y ? 1 : 0; }
  const char *name() const {
    return abscissa == Abscissa::stage  ? "stage"
           : abscissa == Abscissa::time ? "t"
           : axis() == 0                ? "x"
                                        : "y";
  }

  std::string file;
  bool hold;
  Abscissa abscissa;
  std::vector<double> places, values;
};

} // namespace

std::unique_ptr<ScalarField> make_curve(const Table &table, const FileSource &source,
                                        Abscissa unnamed) {
  return std::make_unique<Curve>(table, source, unnamed);
}

bool lists_points(const Table &table) {
  return table.n_columns() > 2 && named_abscissa(table, 0) == Abscissa::x &&
         named_abscissa(table, 1) == Abscissa::y;
}

} // namespace tarn
