#include "fields/totals.h"

#include "text/text.h"

#include <fmt/core.h>
#include <tarn/exceptions.h>

#include <algorithm>

namespace tarn {
namespace {

std::optional<UnitMention> unit_in_force(const Label &label, const FileSource &source) {
  if (const std::optional<Unit> given = parse_unit(source.units))
    return UnitMention{source.units, *given, UnitMention::Certainty::stated};
  if (!source.units.empty() || source.sets_unit())
    return std::nullopt;
  const std::vector<UnitMention> mentions = units_in(label);
  const auto found = std::find_if(mentions.begin(), mentions.end(), [](const UnitMention &one) {
    return one.certainty != UnitMention::Certainty::possible &&
           (one.unit.powers[0] != 0 || one.certainty == UnitMention::Certainty::stated);
  });
  return found == mentions.end() ? std::nullopt : std::optional(*found);
}

} // namespace

bool takes_totals(const Measure &measure) {
  return measure.unit == "m^3/s" || (measure.unit == "m/s" && !measure.equivalents.empty());
}

bool names_amount(const Label &label, const FileSource &source) {
  const std::optional<UnitMention> own = unit_in_force(label, source);
  return own && (own->unit.is_like({1, {1}}) || own->unit.is_like({1, {-2, 1}}) ||
                 own->unit.is_like({1, {3}}));
}

TotalsUnit::TotalsUnit(const Label &label, const FileSource &source, const Measure &measure,
                       const Frame &frame, int dim) {
  if (!takes_totals(measure))
    throw InputError("totals= is for rain and flows, which add up over time. Remove the option.");
  const std::optional<UnitMention> own = unit_in_force(label, source);
  if (!own && source.units.empty() && !source.sets_unit())
    throw InputError(label.origin + " does not say what its totals are in. Name their unit, as in "
                                    "\", units=mm\".");
  is_sum = !own || own->unit.powers[2] == 0;
  const Measure amount =
      measure.unit == "m/s" ? Measure{"m", {}, {{"kg m-2", 1e-3}}} : Measure{"m^3"};
  factor = conversion_factor({label, {}}, source, is_sum ? amount : measure, frame, dim);
  // Millimetres for each month are those of that very month, however long it is.
  if (!is_sum && normalise(own->text).find("mo") != std::string::npos) {
    factor *= parse_unit("month").value_or(Unit()).factor;
    is_sum = true;
  }
}

std::vector<double> interval_ends(const std::vector<double> &times, const FileSource &source,
                                  const CfClock &clock, double start) {
  constexpr double day = 86400;
  if (times.size() < 2)
    throw InputError(source.path.string() +
                     " has one time, which does not tell how long its total took. Give a second, "
                     "or remove totals= and name a rate, as in \", units=mm/h\".");
  bool are_months = clock.has_dates(), are_alike = true;
  for (std::size_t n = 1; n < times.size(); ++n) {
    const double length = times[n] - times[n - 1];
    if (length <= 0)
      throw InputError(fmt::format("{} has two totals for t = {:.10g} s. Keep one.",
                                   source.path.string(), times[n]));
    are_months = are_months && length >= 28 * day && length <= 31 * day;
    are_alike = are_alike && length == 28 * day;
  }
  are_months = are_months && !(are_alike && times.size() > 2);
  std::vector<double> ends = times;
  if (source.totals == FileSource::Totals::ending)
    ends.insert(ends.begin(), times[0] - (are_months ? clock.month_at(start + times[0] - 14 * day)
                                                     : times[1] - times[0]));
  else
    ends.push_back(times.back() + (are_months ? clock.month_at(start + times.back() + 14 * day)
                                              : times.back() - times[times.size() - 2]));
  return ends;
}

Samples rates_of(const std::vector<double> &ends, const std::vector<double> &values,
                 bool are_sums) {
  Samples rates = {Abscissa::time, {}, {}};
  for (std::size_t n = 0; n < values.size(); ++n)
    for (const double time : {ends[n], ends[n + 1]}) {
      rates.places.push_back(time);
      rates.values.push_back(values[n] / (are_sums ? ends[n + 1] - ends[n] : 1));
    }
  return rates;
}

} // namespace tarn
