#include "text/units.h"

#include "text/text.h"

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace tarn {
namespace {

/// Lists the units by their names in small letters and in the singular.
const std::map<std::string, Unit> &unit_symbols() {
  static const std::map<std::string, Unit> symbols = [] {
    using Powers = std::array<double, 4>;
    constexpr Powers length = {1}, area = {2}, volume = {3}, mass = {0, 1}, time = {0, 0, 1},
                     speed = {1, 0, -1}, flow = {3, 0, -1}, force = {1, 1, -2},
                     pressure = {-1, 1, -2}, other = {0, 0, 0, 1}, none = {};
    constexpr double feet = 0.3048, cubic_feet = feet * feet * feet, day = 86400,
                     gallon = 3.785411784e-3;
    const std::vector<std::pair<const char *, Unit>> rows = {
        {"m metre meter", {1, length}},
        {"km kilometre kilometer", {1000, length}},
        {"hm", {100, length}},
        {"dm decimetre decimeter", {0.1, length}},
        {"cm centimetre centimeter", {0.01, length}},
        {"mm millimetre millimeter", {0.001, length}},
        {"um micrometre micrometer micron", {1e-6, length}},
        {"ft foot feet", {feet, length}},
        {"ftus", {1200.0 / 3937, length}},
        {"in inch inches", {0.0254, length}},
        {"yd yard", {3 * feet, length}},
        {"fathom", {6 * feet, length}},
        {"mi mile", {5280 * feet, length}},
        {"ha hectare", {1e4, area}},
        {"l litre liter", {1e-3, volume}},
        {"ml millilitre milliliter", {1e-6, volume}},
        {"megalitre megaliter", {1e3, volume}},
        {"gal gallon", {gallon, volume}},
        {"acft af", {43560 * cubic_feet, volume}},
        {"kg kilogram", {1, mass}},
        {"g gram", {1e-3, mass}},
        {"mg", {1e-6, mass}},
        {"ms millisecond", {1e-3, time}},
        {"s sec second sek", {1, time}},
        {"min minute", {60, time}},
        {"h hr hrs hour std", {3600, time}},
        {"d day", {day, time}},
        {"wk week", {7 * day, time}},
        {"mo mon month", {365.25 / 12 * day, time}},
        {"a yr year", {365.25 * day, time}},
        {"kn kt kts knot", {1852.0 / 3600, speed}},
        {"mps", {1, speed}},
        {"fps", {feet, speed}},
        {"kph kmph", {1000.0 / 3600, speed}},
        {"mph", {5280 * feet / 3600, speed}},
        {"mmph", {0.001 / 3600, speed}},
        {"cms cumec", {1, flow}},
        {"cfs cusec", {cubic_feet, flow}},
        {"kcfs", {1000 * cubic_feet, flow}},
        {"lps", {1e-3, flow}},
        {"gpm", {gallon / 60, flow}},
        {"mgd", {1e6 * gallon / day, flow}},
        {"n newton", {1, force}},
        {"dyn dyne", {1e-5, force}},
        {"pa pascal", {1, pressure}},
        {"hpa hectopascal mb mbar millibar", {100, pressure}},
        {"kpa kilopascal", {1000, pressure}},
        {"dbar decibar", {1e4, pressure}},
        {"bar", {1e5, pressure}},
        {"atm", {101325, pressure}},
        {"mmhg torr", {133.322387, pressure}},
        {"inhg", {3386.389, pressure}},
        {"psi", {6894.757, pressure}},
        {"psf", {47.88026, pressure}},
        {"rad radian", {1, none}},
        {"percent", {0.01, none}},
        {"k kelvin c degc degf degk celsius fahrenheit deg degree psu ppt ppm", {1, other}}};
    std::map<std::string, Unit> all;
    for (const auto &[names, unit] : rows)
      for (const std::string &name : split(names, ' '))
        all[name] = unit;
    return all;
  }();
  return symbols;
}

std::optional<Unit> find_symbol(const std::string &name) {
  const auto &symbols = unit_symbols();
  auto found = symbols.find(name);
  if (found == symbols.end() && name.size() > 3 && name.back() == 's')
    found = symbols.find(name.substr(0, name.size() - 1));
  return found == symbols.end() ? std::nullopt : std::optional(found->second);
}

bool is_time_unit(const Unit &unit) {
  return unit.is_like({1, {0, 0, 1}});
}

/// Respells a unit in small ASCII letters, with one word for each unit and one sign for each
/// operation.
std::string plain_spelling(std::string text) {
  using Changes = std::initializer_list<std::pair<const char *, const char *>>;
  // These capitals mean a million.
  for (const auto &[from, to] :
       Changes{{"ML/", "megalitre/"}, {"Ml/", "megalitre/"}, {"Mm3", "hm3"}, {"Mm\u00B3", "hm3"}})
    boost::replace_all(text, from, to);
  std::replace(text.begin(), text.end(), '_', ' ');
  text = " " + normalise(text) + " ";
  static const std::vector<std::pair<const char *, const char *>> changes = {
      {"\u00B9", "1"},
      {"\u00B2", "2"},
      {"\u00B3", "3"},
      {"\u207B", "-"},
      {"\u2212", "-"},
      {"\u00B7", " "},
      {"\u22C5", " "},
      {"\u00B5", "u"},
      {"\u03BC", "u"},
      {"\u00B0", "deg"},
      {"%", " percent "},
      {"**", "^"},
      {",", "."},
      {" per ", "/"},
      {" us survey foot", " ftus"},
      {" us survey feet", " ftus"},
      {" foot us", " ftus"},
      {" us-ft", " ftus"},
      {" international ", " "},
      {"acre-feet", "acft"},
      {"acre-ft", "acft"},
      {"ac-ft", "acft"},
      {"mm hg", "mmhg"},
      {"in hg", "inhg"}};
  for (const auto &[from, to] : changes)
    boost::replace_all(text, from, to);
  return trim(text);
}

/// Reads a product of symbols with powers. All that follows a slash divides, as in kg/m2 s.
class UnitParser {
public:
  explicit UnitParser(const std::string &given) : text(plain_spelling(given)) {}

  std::optional<Unit> parse() {
    while ((at = text.find_first_not_of(" .*()", at)) != std::string::npos)
      if (take("/"))
        sign = -1;
      else if (!(digit_at(at) ? read_number() : read_symbol()))
        return std::nullopt;
    if (terms.empty() || !std::isnormal(number))
      return std::nullopt;

    const auto multiplies = [](const Term &term) { return term.power > 0; };
    // A name such as mm_h or m3s leaves the slash out.
    if (std::all_of(terms.begin(), terms.end(), multiplies) && terms.size() <= 3 &&
        is_time_unit(terms.back().unit))
      for (std::size_t n = 1; n < terms.size(); ++n)
        terms[n].power *= -1;
    // No unit of a field is a product, but abbreviations such as "m s.l.m." look like one.
    if (std::count_if(terms.begin(), terms.end(), multiplies) > 1)
      return std::nullopt;
    Unit product = {number};
    for (const auto &[unit, power] : terms) {
      const double factor = std::pow(unit.factor, std::abs(power));
      product.factor = power > 0 ? product.factor * factor : product.factor / factor;
      for (std::size_t n = 0; n < unit.powers.size(); ++n)
        product.powers[n] += power * unit.powers[n];
    }
    return std::isnormal(product.factor) ? std::optional(product) : std::nullopt;
  }

private:
  struct Term {
    Unit unit;
    double power;
  };

  bool digit_at(std::size_t place) const {
    return place < text.size() && text[place] >= '0' && text[place] <= '9';
  }

  bool take(std::string_view letters) {
    const bool is_next = text.compare(at, letters.size(), letters) == 0;
    at += is_next ? letters.size() : 0;
    return is_next;
  }

  double take_digits() {
    const std::size_t start = at;
    while (digit_at(at) || (text[at] == '.' && digit_at(at + 1)))
      ++at;
    return to_number(text.substr(start, at - start)).value_or(NAN);
  }

  /// Reads a power as in m2, s-1, m^3, m^(1/3) and m-1/3. It is 1 if there is none.
  double take_power() {
    const std::size_t start = at;
    take("^");
    const bool is_enclosed = take("(") || take("{");
    const double direction = take("-") ? -1 : 1;
    if (!digit_at(at)) {
      at = start;
      return 1;
    }
    double power = take_digits();
    if (power == 1 && text[at] == '/' && digit_at(at + 1) && take("/"))
      power /= take_digits();
    if (is_enclosed && !take(")"))
      take("}");
    return direction * power;
  }

  bool read_number() {
    double value = take_digits();
    if (text[at] == 'e' && (digit_at(at + 1) || text[at + 1] == '-') && take("e"))
      value *= std::pow(10, take_power());
    else
      value = std::pow(value, take_power());
    number *= std::pow(value, sign);
    // After a symbol, a number is a station's or a height, as in "m 2".
    return terms.empty() || sign < 0;
  }

  bool read_symbol() {
    static const std::map<std::string, double> raising = {
        {"square", 2}, {"sq", 2}, {"cubic", 3}, {"cu", 3}};
    const std::size_t end =
        std::min(text.find_first_not_of("abcdefghijklmnopqrstuvwxyz", at), text.size());
    const std::string word = text.substr(at, end - at);
    at = end;
    if (const auto found = raising.find(word); found != raising.end()) {
      next_power = found->second;
      return true;
    }
    const double power = take_power() * std::exchange(next_power, 1);
    const std::optional<Unit> whole = find_symbol(word);
    // Spaces get lost, as in ms-1, Nm-2 and mmhr.
    const bool may_be_two = !whole || (power < 0 && (word == "ms" || word == "cms"));
    for (std::size_t cut = 2; may_be_two && cut > 0 && word.size() > 1; --cut) {
      const auto first = find_symbol(word.substr(0, cut)), second = find_symbol(word.substr(cut));
      if (first && second && (power < 0 || word == "mmh" || word == "mmhr" || word == "kmh")) {
        terms.push_back({*first, sign});
        terms.push_back({*second, sign * power});
        return true;
      }
    }
    if (whole)
      terms.push_back({*whole, sign * power});
    return whole && std::abs(power) <= 3;
  }

  std::string text;
  std::size_t at = 0;
  double sign = 1, number = 1, next_power = 1;
  std::vector<Term> terms;
};

} // namespace

bool Unit::is_like(const Unit &other) const {
  // A third is also written 0.33.
  return std::equal(powers.begin(), powers.end(), other.powers.begin(),
                    [](double a, double b) { return std::abs(a - b) < 0.04; });
}

std::optional<Unit> parse_unit(const std::string &text) {
  constexpr std::size_t longest = 60;
  return text.size() > longest ? std::nullopt : UnitParser(text).parse();
}

} // namespace tarn
