#include "input/file_source.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <algorithm>
#include <set>

namespace tarn {
FileSource::FileSource(const std::string &text) {
  const std::vector<std::string> parts = split(text, ',');
  if (parts.empty() || parts[0].empty())
    throw InputError("\"file:\" names no file. Write, for example, \"file: bed.tif\".");
  path = unquote(parts[0]);
  std::set<std::string> seen;
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    options += ", " + *part;
    const std::size_t equals = part->find('=');
    if (equals == std::string::npos)
      throw InputError(in_quotes(*part) + " is no option. Write options as scale=-1, and put a "
                                          "name that holds a comma in double quotes.");
    const std::string name = normalise(part->substr(0, equals));
    const std::string value = unquote(trim(part->substr(equals + 1)));
    if (!seen.insert(name).second)
      throw InputError("the option " + in_quotes(name) + " is given twice. Keep one.");
    if (name == "scale")
      scale = parse_number(value);
    else if (name == "offset")
      offset = parse_number(value);
    else if (name == "nodata")
      nodata = parse_number(value);
    else if (name == "column")
      column = value;
    else if (name == "outside" && normalise(value) == "hold")
      hold = true;
    else
      throw InputError(
          "the option " + in_quotes(*part) + " is unknown. " +
          suggest(name + "=", {"scale=", "offset=", "nodata=", "column=", "outside=hold"}));
  }
}

} // namespace tarn
