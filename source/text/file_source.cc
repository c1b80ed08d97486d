#include "text/file_source.h"

#include "text/text.h"

#include <tarn/exceptions.h>

#include <cmath>
#include <map>

namespace tarn {
namespace {

std::vector<std::string> with_equals_signs(std::vector<std::string> names) {
  for (std::string &name : names)
    name += '=';
  return names;
}

template <typename T>
T pick_word(const std::string &option, const std::string &word,
            const std::map<std::string, T> &choices) {
  if (const auto found = choices.find(normalise(word)); found != choices.end())
    return found->second;
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto &choice : choices)
    names.push_back(choice.first);
  throw InputError(in_quotes(word) + " is no value of " + option + "=. " + suggest(word, names));
}

double option_value(const std::string &option, const std::string &word,
                    const FileSource::Evaluate &evaluate) {
  if (const std::optional<double> number = to_number(word))
    return *number;
  try {
    return evaluate ? evaluate(word) : NAN;
  } catch (const InputError &) {
    throw InputError(in_quotes(word) + " is no value of " + option +
                     "=. Write a number, or a finite expression of numbers and Constants such as "
                     "1/3.6e6. A unit goes into units=.");
  }
}

} // namespace

FileSource::FileSource(const std::string &text, const Evaluate &evaluate) {
  const std::vector<std::string> parts = split(text, ',');
  if (parts.empty() || parts[0].empty())
    throw InputError("\"file:\" names no file. Write, for example, \"file: bed.tif\".");
  path = unquote(parts[0]);

  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    options += ", " + *part;
    const std::size_t equals = part->find('=');
    if (equals == std::string::npos)
      throw InputError(in_quotes(*part) + " is no option. Write options as scale=-1, and put a "
                                          "name that holds a comma in double quotes.");
    const std::string name = normalise(part->substr(0, equals));
    const std::string word = unquote(trim(part->substr(equals + 1)));
    if (!given.insert(name).second)
      throw InputError("the option " + in_quotes(name) + " is given twice. Keep one.");
    if (name == "scale")
      scale = option_value(name, word, evaluate);
    else if (name == "offset")
      offset = option_value(name, word, evaluate);
    else if (name == "nodata")
      nodata = parse_number(word);
    else if (name == "value")
      value = option_value(name, word, evaluate);
    else if (name == "time")
      time = option_value(name, word, evaluate);
    else if (name == "column" || name == "level")
      column = word;
    else if (name == "layer" || name == "storm")
      layer = word;
    else if (name == "units" && !word.empty())
      units = word;
    else if (name == "units")
      throw InputError("units= names no unit. Write one such as ft or mm/h, or remove it.");
    else if (name == "totals")
      totals = pick_word<Totals>(name, word,
                                 {{"ending", Totals::ending}, {"starting", Totals::starting}});
    else if (name == "classes" && !word.empty())
      classes = word;
    else if (name == "classes")
      throw InputError("classes= names no table. Write, for example, classes=roughness.csv.");
    else if (name == "crs")
      crs = word;
    else if (name == "outside")
      hold = pick_word<bool>(name, word, {{"hold", true}});
    else if (name == "dates")
      date_order = pick_word<DateOrder>(
          name, word, {{"dmy", DateOrder::dmy}, {"mdy", DateOrder::mdy}, {"ymd", DateOrder::ymd}});
    else if (name == "decimal")
      decimal_mark = pick_word<char>(name, word, {{"point", '.'}, {"comma", ','}});
    else
      throw InputError("the option " + in_quotes(*part) + " is unknown. " +
                       suggest(name + "=", with_equals_signs(option_names())));
  }
}

const std::vector<std::string> &FileSource::option_names() {
  static const std::vector<std::string> names = {"scale",   "offset", "nodata", "column",  "value",
                                                 "layer",   "crs",    "time",   "outside", "dates",
                                                 "decimal", "units",  "totals", "classes", "level"};
  return names;
}

void FileSource::allow_only(const std::set<std::string> &names, const char *kind) const {
  for (const std::string &name : given)
    if (name != "scale" && name != "offset" && name != "units" && names.count(name) == 0)
      throw InputError(path.string() + " is " + kind + ", for which " + name +
                       "= means nothing. Remove the option.");
}

} // namespace tarn
