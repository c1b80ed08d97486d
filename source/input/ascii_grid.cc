#include "input/ascii_grid.h"

#include "input/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace tarn {
namespace {

/// Reads a file word by word, counting lines.
class Words {
public:
  explicit Words(std::istream &text) : bytes(*text.rdbuf()) {}

  /// The next word with any decimal comma as a point, or an empty one at the end.
  const std::string &next() {
    word.clear();

    for (int c = bytes.sgetc(); c != EOF && (word.empty() || c > ' '); c = bytes.snextc())
      if (c > ' ')
        word += c == ',' ? '.' : static_cast<char>(c);
      else if (c == '\n')
        ++line;
    return word;
  }

  std::size_t line = 1;

private:
  std::streambuf &bytes;
  std::string word;
};

bool is_value(const std::string &word) {
  return to_number(word) || normalise(word) == "nan";
}

} // namespace

void check_ascii_grid(std::istream &&text, const std::string &name) {
  static const std::vector<std::string> keys = {
      "ncols",     "nrows",    "xllcorner", "yllcorner", "xllcenter",
      "yllcenter", "cellsize", "dx",        "dy",        "nodata_value"};
  Words words(text);
  const auto refuse = [&](const std::string &word, const std::string &cause) {
    throw InputError(fmt::format("{}:{}: {} {}", name, words.line, in_quotes(word), cause));
  };

  std::map<std::string, double> header;
  std::string word = words.next();
  for (; !word.empty() && !is_value(word); word = words.next()) {
    if (std::find(keys.begin(), keys.end(), normalise(word)) == keys.end())
      refuse(word, "is neither a number nor a key of an ESRI ASCII grid. " + suggest(word, keys));
    const std::string value = words.next();
    if (!is_value(value))
      refuse(value, "is not a number. Mend the header.");
    if (!header.emplace(normalise(word), to_number(value).value_or(0)).second)
      refuse(word, "is given twice. Keep one.");
  }
  const bool by_corner = header.count("xllcorner") + header.count("yllcorner") == 2;
  if (!by_corner && header.count("xllcenter") + header.count("yllcenter") != 2)
    throw InputError(name + " does not say where it lies. Give xllcorner and yllcorner, "
                            "or xllcenter and yllcenter, before the values.");

  double count = 0;
  for (; !word.empty(); word = words.next(), ++count)
    if (!is_value(word))
      refuse(word, "is not a number. Mend it, or write the grid's NODATA_value.");
  if (count != header["ncols"] * header["nrows"])
    throw InputError(fmt::format("{} holds {} values, but its header promises {} x {}. Export it "
                                 "again.",
                                 name, count, header["ncols"], header["nrows"]));
}

} // namespace tarn
