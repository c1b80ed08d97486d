#include "input/file_source.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <set>

namespace tarn {
namespace {

/// Where the part after "file:" starts, in a field or after a boundary's kind.
std::optional<std::size_t> start_of_source(const std::string &text) {
  std::size_t start = 0;
  for (int level = 0; level < 2; ++level) {
    const std::size_t colon = text.find(':', start);
    if (colon == std::string::npos)
      break;
    if (normalise(text.substr(start, colon - start)) == "file")
      return colon + 1;
    start = colon + 1;
  }
  return std::nullopt;
}

} // namespace

std::pair<std::string, std::string> split_kind(const std::string &text) {
  const std::size_t colon = text.find(':');
  return {normalise(text.substr(0, colon)),
          colon == std::string::npos ? "" : trim(text.substr(colon + 1))};
}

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

std::optional<FileSource> file_named_in(const std::string &text) {
  const auto start = start_of_source(text);
  return start ? std::optional(FileSource(text.substr(*start))) : std::nullopt;
}

std::string with_absolute_path(const std::string &text, const std::filesystem::path &folder) {
  const auto start = start_of_source(text);
  if (!start)
    return text;
  const FileSource source(text.substr(*start));
  std::string path = std::filesystem::absolute(folder / source.path).string();
  if (path.find_first_of(",()\"") != std::string::npos)
    path = '"' + boost::replace_all_copy(path, "\"", "\"\"") + '"';
  return text.substr(0, *start) + " " + path + source.options;
}

} // namespace tarn
