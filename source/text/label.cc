#include "text/units.h"

#include "text/table_cells.h"
#include "text/text.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

namespace tarn {
namespace {

using Certainty = UnitMention::Certainty;

Cells spaced_words(std::string text) {
  constexpr std::size_t longest = 200;
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == '_' || c == '\t'; }, ' ');
  Cells words = split(text.substr(0, longest), ' ');
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  return words;
}

std::string joined_words(const Cells &words, std::size_t from, std::size_t to) {
  return fmt::to_string(fmt::join(words.begin() + from, words.begin() + to, " "));
}

/// Returns whether a word names a datum or a statistic, as those after a unit do.
bool is_qualifier(const std::string &word) {
  static const Cells known =
      split("above below over under rel relative wrt from of tov u ueber boven sobre datum asl agl "
            "amsl msl mllw mhhw mlw mhw navd ngvd egm aod od odn nap nn nhn pnp ahd cd lat ngf taw "
            "mean avg average max obs observed measured sim simulated model modelled",
            ' ');
  const std::string letters = fmt::to_string(fmt::join(words_of(word), ""));
  return std::count(known.begin(), known.end(), letters) > 0 || word.rfind("\u00FC", 0) == 0;
}

/// Returns the unit in "ft", "in ft", "ft NAVD88", "ftMSL", "cm+NAP" or "mm/h, mean".
std::string without_qualifiers(const std::string &text) {
  std::size_t end = std::min(text.find_first_of(";+"), text.find(", "));
  const Cells words = spaced_words(text.substr(0, end));
  end = std::find_if(words.begin(), words.end(), is_qualifier) - words.begin();
  std::string unit = joined_words(words, 0, end);
  if (end > 1 && normalise(words[0]) == "in" && !parse_unit(unit))
    unit = joined_words(words, 1, end);
  for (std::string length : {"m", "cm", "ft"})
    if (unit.rfind(length, 0) == 0 && unit.size() > length.size() + 1 && !parse_unit(unit) &&
        is_qualifier(unit.substr(length.size())))
      return length;
  return unit;
}

/// Returns whether the letters are as often something else: a direction, a state, a place, "min" or
/// "max".
bool is_everyday_word(const std::string &text, const Unit &unit) {
  static const std::set<std::string> words = {"in", "n",  "n/s", "n/a", "l",  "g",   "k",  "c",
                                              "a",  "mi", "af",  "ha",  "mg", "bar", "ppt"};
  const bool is_time_or_ratio = unit.powers[0] == 0 && unit.powers[1] == 0 && unit.powers[3] == 0;
  return words.count(normalise(text)) > 0 || text == "PA" || text == "MB" ||
         (is_time_or_ratio && text != "%");
}

/// "(10 m)" is where a wind was measured, but "(0.1 mm)" and "(1000 m3/s)" are units.
bool is_a_distance_or_a_period(const std::string &text) {
  return text.find_first_of("0123456789") == 0 && text.find('/') == std::string::npos &&
         text.rfind("0.1", 0) != 0 && text.rfind("0,1", 0) != 0 && text.rfind("0.01", 0) != 0;
}

void add_enclosed(const std::string &enclosed, std::vector<UnitMention> &mentions) {
  const std::string text = without_qualifiers(enclosed);
  // Michigan would fit any height.
  if (const auto unit = parse_unit(text); unit && !is_a_distance_or_a_period(text) && text != "MI")
    mentions.push_back(
        {text, *unit, is_everyday_word(text, *unit) ? Certainty::likely : Certainty::stated});
}

/// Adds the units in brackets, and returns the text outside them.
std::string add_bracketed(const std::string &name, std::vector<UnitMention> &mentions) {
  std::string outside, inside;
  int depth = 0;
  for (const char c : name) {
    const bool opens = c == '(' || c == '[' || c == '{', closes = c == ')' || c == ']' || c == '}';
    depth -= closes && depth > 0 ? 1 : 0;
    if (depth > 0)
      inside += c;
    else if (closes)
      add_enclosed(std::exchange(inside, ""), mentions);
    else
      outside += opens ? ' ' : c;
    depth += opens ? 1 : 0;
  }
  // A comma may have cut the name in two.
  add_enclosed(inside, mentions);
  return outside;
}

/// Returns whether a header would hardly hold this word for another reason than as a unit.
bool is_unmistakable(const std::string &text) {
  static const std::set<std::string> words = {
      "mm",  "cm",     "ft",  "feet", "inch", "inches", "millimeters", "millimetres",
      "cfs", "cumecs", "hpa", "kpa",  "mbar", "knots",  "m3s"};
  return words.count(normalise(text)) > 0;
}

/// Finds units as in "rain_mm_h", "Q in cfs", "h/cm" and "Gage height, feet".
void add_trailing(std::string name, std::vector<UnitMention> &mentions) {
  if (const std::size_t slash = name.find('/'); slash != std::string::npos &&
                                                is_unmistakable(name.substr(slash + 1)) &&
                                                name.find_first_of(" _") == std::string::npos)
    name[slash] = ' ';
  const Cells words = spaced_words(name);
  for (std::size_t first = 0; first < words.size(); ++first) {
    const std::string text = without_qualifiers(joined_words(words, first, words.size()));
    const std::optional<Unit> unit = parse_unit(text);
    const bool has_slash = text.find('/') != std::string::npos;
    const bool follows_number =
        first > 0 && words[first - 1].back() != ',' && to_number(words[first - 1]) && !has_slash;
    // "h m" and "a_s" start with a name, though it reads as a unit.
    const bool is_name = first == 0 && text.find_first_of(" /") == 1 && text[0] != 'm' &&
                         text[0] != 'l' && text[0] != 'N';
    if (!unit || follows_number || is_name || text.find_first_of("0123456789") == 0 ||
        is_everyday_word(text, *unit))
      continue;
    const bool is_sure =
        has_slash || is_unmistakable(text) || text.find(" per ") != std::string::npos;
    mentions.push_back({text, *unit, is_sure ? Certainty::stated : Certainty::likely});
    return;
  }
}

void add_named(const std::string &name, std::vector<UnitMention> &mentions) {
  add_trailing(add_bracketed(name, mentions), mentions);
  for (const std::string &word : words_of(name))
    if (const auto unit = is_unmistakable(word) ? parse_unit(word) : std::nullopt)
      mentions.push_back({word, *unit, Certainty::possible});
}

/// Where a unit belongs, its first word will do: "meters (NAVD88)", "degrees Celsius".
std::optional<UnitMention> stated_unit(std::string text) {
  if (text.find_first_of("([") == 0 && text.find_last_of(")]") == text.size() - 1)
    text = text.substr(1, text.size() - 2);
  const Cells words = spaced_words(text);
  const bool is_compound = text.find_first_of("/-") != std::string::npos ||
                           std::count(words.begin(), words.end(), "per") > 0;
  for (const std::string &part :
       {without_qualifiers(text), words.empty() || is_compound ? "" : words[0]})
    if (const auto unit = parse_unit(part))
      return UnitMention{part, *unit, Certainty::stated};
  return std::nullopt;
}

/// Replaces the signs that East Asian keyboards have of their own.
std::string with_plain_signs(std::string text) {
  for (const auto &[wide, plain] :
       std::initializer_list<std::pair<const char *, const char *>>{{"\uFF08", "("},
                                                                    {"\uFF09", ")"},
                                                                    {"\uFF3B", "["},
                                                                    {"\uFF3D", "]"},
                                                                    {"\uFF0F", "/"},
                                                                    {"\u339C", "mm"},
                                                                    {"\u339D", "cm"},
                                                                    {"\u33A5", "m3"}})
    boost::replace_all(text, wide, plain);
  return text;
}

bool states_unit(const Label &label) {
  static const std::set<std::string> blanks = {
      "", "none", "unknown", "unitless", "dimensionless", "nondimensional", "na", "null"};
  return label.unit.find('%') != std::string::npos ||
         blanks.count(fmt::to_string(fmt::join(words_of(label.unit), ""))) == 0;
}

} // namespace

std::string meant_as_unit(const Label &label) {
  if (states_unit(label))
    return label.unit;
  const std::string name = with_plain_signs(label.name);
  const std::size_t open = name.find_first_of("(["), slash = name.find('/', open),
                    close = name.find_first_of(")]", slash);
  // "(u/s)" is upstream.
  if (close == std::string::npos || slash - open < 3)
    return "";
  const auto divisor = parse_unit(name.substr(slash + 1, close - slash - 1));
  return divisor && divisor->is_like({1, {0, 0, 1}}) ? name.substr(open + 1, close - open - 1) : "";
}

std::vector<UnitMention> units_in(const Label &label) {
  std::vector<UnitMention> mentions;
  if (const auto stated =
          states_unit(label) ? stated_unit(trim(with_plain_signs(label.unit))) : std::nullopt)
    return {*stated};
  add_named(with_plain_signs(label.name), mentions);
  add_named(with_plain_signs(label.remark), mentions);
  return mentions;
}

} // namespace tarn
