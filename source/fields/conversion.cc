#include "fields/conversion.h"

#include "text/table_cells.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/format.h>

namespace tarn {
namespace {

using Notes = std::vector<std::string>;

std::optional<double> factor_into(const Measure &measure, const Unit &unit, int dim) {
  const std::optional<Unit> own = parse_unit(measure.unit);
  const bool fits = own && own->is_like(unit);
  for (const Measure::Equivalent &equivalent : measure.equivalents)
    if (const Unit other = parse_unit(equivalent.unit).value_or(Unit());
        other.is_like(unit) && (dim < 2 || !equivalent.only_in_1d) &&
        (!fits || std::abs(unit.factor / other.factor - 1) < 0.01))
      return unit.factor / other.factor * equivalent.value;
  return fits ? std::optional(unit.factor) : std::nullopt;
}

const char *cure_for(const Measure &measure, const Unit &unit) {
  for (const Measure::Mistake &mistake : measure.mistakes)
    if (parse_unit(mistake.unit).value_or(Unit()).is_like(unit))
      return mistake.cure;
  return nullptr;
}

std::string shown_unit(const Measure &measure) {
  return measure.unit == "m/m" ? "a plain number" : measure.unit;
}

/// Returns nothing if the label names no unit.
std::optional<double> factor_of_label(const Label &label, const Measure &measure, int dim,
                                      Notes &notes) {
  using Certainty = UnitMention::Certainty;
  const std::vector<UnitMention> mentions = units_in(label);
  for (const auto &[text, unit, certainty] : mentions)
    if (const auto factor = factor_into(measure, unit, dim);
        factor && certainty != Certainty::possible)
      return factor;
  if (measure.unit.empty())
    return std::nullopt;

  for (const auto &[text, unit, certainty] : mentions)
    if (const char *cure = cure_for(measure, unit);
        certainty == Certainty::stated || (certainty == Certainty::likely && cure && text != "m"))
      throw InputError(fmt::format(
          "{} is in {}, which cannot be turned into {}. {}", label.origin, in_quotes(text),
          shown_unit(measure),
          cure != nullptr ? cure
                          : "Choose other values, or name their true unit with \", units=\"."));
  for (const auto &[text, unit, certainty] : mentions)
    if (certainty == Certainty::possible &&
        (factor_into(measure, unit, dim) || cure_for(measure, unit) != nullptr)) {
      notes.push_back(fmt::format("{} mentions {}, but is read as {}. Name its unit with \", "
                                  "units=\".",
                                  label.origin, text, shown_unit(measure)));
      return std::nullopt;
    }
  if (const std::string unknown = meant_as_unit(label); !unknown.empty())
    notes.push_back(fmt::format("{} is in {}, which is no unit that Tarn knows, and is read as {}. "
                                "Name its unit with \", units=\", or give \", scale=\".",
                                label.origin, in_quotes(unknown), shown_unit(measure)));
  return std::nullopt;
}

double unit_factor(const StoredValues &stored, const FileSource &source, const Measure &measure,
                   int dim, Notes &notes) {
  if (!source.units.empty())
    return factor_of_option(source.units, measure, dim);
  if (source.sets_unit())
    return 1;
  if (const auto factor = factor_of_label(stored.label, measure, dim, notes))
    return *factor;
  if (stored.label.height_unit && (measure.is_terrain || measure.vertical != Measure::Vertical::no))
    return *stored.label.height_unit;
  if (!measure.is_terrain || stored.map_unit.value_or(1) == 1)
    return 1;
  notes.push_back(
      fmt::format("the heights of {} are taken to be in the unit of its coordinates, {:.6g} m. "
                  "If they are metres, add \", units=m\".",
                  stored.label.origin, *stored.map_unit));
  return *stored.map_unit;
}

bool mentions_any(const std::string &text, const Cells &wanted) {
  const Cells words = words_of(text);
  return std::find_first_of(words.begin(), words.end(), wanted.begin(), wanted.end()) !=
         words.end();
}

/// How plainly a file says that its values count downwards.
enum class DepthSign { none, hinted, named, declared };

DepthSign depth_sign(const Label &label, const FileSource &source) {
  static const Cells depths = {"depth",  "depths",     "deptho",      "tiefe",    "wassertiefe",
                               "diepte", "profondeur", "profundidad", "sounding", "soundings"},
                     heights = {"elevation", "elev", "height", "altitude", "above", "up"};
  if (!label.positive.empty())
    return label.positive == "down" ? DepthSign::declared : DepthSign::none;
  for (const std::string &text : {label.standard_name, label.name + " " + label.unit, label.remark})
    if (mentions_any(text, heights))
      return DepthSign::none;
    else if (mentions_any(text, depths))
      return DepthSign::named;
  return mentions_any(label.name + " " + label.unit + " " + label.remark,
                      {"bathymetry", "bathy", "below"}) ||
                 mentions_any(source.path.stem().string(), depths)
             ? DepthSign::hinted
             : DepthSign::none;
}

/// Returns whether the values must change their sign to be elevations. `unit` is their factor.
bool counts_downwards(const StoredValues &stored, const FileSource &source, const Measure &measure,
                      double unit, Notes &notes) {
  const DepthSign sign = depth_sign(stored.label, source);
  const bool has_scale = source.given.count("scale") > 0;
  if (measure.vertical == Measure::Vertical::no || sign == DepthSign::none ||
      (has_scale && (source.scale < 0 || source.scale == 1)))
    return false;
  const std::string &origin = stored.label.origin;
  if (sign != DepthSign::declared && measure.vertical != Measure::Vertical::ground) {
    if (sign == DepthSign::named && !has_scale && source.given.count("offset") == 0)
      notes.push_back(origin + " holds depths, but is read as elevations, which count upwards. If "
                               "that is not meant, add \", offset=\" and the bed's elevation, or "
                               "\", scale=-1\".");
    return false;
  }

  // Many a file calls its heights below the sea a depth.
  const std::vector<double> values = stored.sample();
  const auto positive = std::count_if(values.begin(), values.end(), [](double v) { return v > 0; }),
             negative = std::count_if(values.begin(), values.end(), [](double v) { return v < 0; });
  if (sign != DepthSign::declared && negative > 0 && (positive == 0 || sign == DepthSign::hinted))
    return false;
  if (has_scale) {
    notes.push_back(origin + " seems to hold depths, which count downwards, and scale= keeps their "
                             "sign. If they are depths, make the scale negative.");
    return false;
  }
  const bool is_flipped =
      sign == DepthSign::declared || (sign == DepthSign::named && positive >= negative);
  const std::string as_heights = unit == 1 || !source.units.empty()
                                     ? "\", scale=1\""
                                     : fmt::format("\", scale=1, units={:.10g} m\"", unit);
  notes.push_back(
      is_flipped
          ? fmt::format("{} holds depths, which count downwards, so their sign is turned. Add \", "
                        "scale=-1\" to confirm that, or {} if they are elevations.",
                        origin, as_heights)
          : fmt::format("{} may hold depths, which count downwards, but is read as elevations. Add "
                        "\", scale=-1\" if they are depths, or {} if not.",
                        origin, as_heights));
  return is_flipped;
}

double current_factor(const StoredValues &stored, const FileSource &source, const Measure &measure,
                      int dim, Notes &notes) {
  const double unit = unit_factor(stored, source, measure, dim, notes);
  return counts_downwards(stored, source, measure, unit, notes) ? -unit : unit;
}

/// Follows the first edition of the rules, which knew only these spellings.
double first_factor(const StoredValues &stored, const FileSource &source, const Measure &measure) {
  static const Cells spellings =
      split("km,kilometre,kilometres,kilometer,kilometers,m,metre,metres,meter,meters,us survey "
            "foot,us_survey_foot,us-ft,ftus,foot_us,ft,foot,feet,cm,mm",
            ',');
  if (!stored.map_unit || !measure.is_terrain || source.sets_unit())
    return 1;
  if (std::count(spellings.begin(), spellings.end(), normalise(stored.label.unit)) > 0)
    return parse_unit(stored.label.unit).value_or(Unit()).factor;
  return stored.label.height_unit.value_or(*stored.map_unit);
}

} // namespace

double factor_of_option(const std::string &units, const Measure &measure, int dim) {
  const std::optional<Unit> unit = parse_unit(units);
  if (!unit)
    throw InputError(in_quotes(units) + " is no unit that Tarn knows. Write one such as ft, mm/h, "
                                        "m3/s or hPa, or give the factor with \", scale=\".");
  if (const auto factor = factor_into(measure, *unit, dim))
    return *factor;
  if (measure.unit.empty())
    throw InputError("this field has no unit into which " + in_quotes(units) +
                     " could be turned. Remove units=, or give a factor with \", scale=\".");
  const char *cure = cure_for(measure, *unit);
  throw InputError(fmt::format("units={} cannot be turned into {}. {}", units, shown_unit(measure),
                               cure != nullptr ? cure : "Name a unit of that kind."));
}

double conversion_factor(const StoredValues &stored, const FileSource &source,
                         const Measure &measure, const Frame &frame, int dim) {
  Notes notes;
  double factor = NAN;
  try {
    factor = current_factor(stored, source, measure, dim, notes);
  } catch (const InputError &) {
    if (frame.rules.edition() == ReadingRules::Edition::current || !source.units.empty())
      throw;
  }
  if (const double first = first_factor(stored, source, measure);
      factor != first && source.units.empty() && frame.rules.keeps_first_for(stored.label.origin))
    return first;
  frame.notes.insert(frame.notes.end(), notes.begin(), notes.end());
  return factor;
}

} // namespace tarn
