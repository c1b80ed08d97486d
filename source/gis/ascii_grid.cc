#include "gis/raster_formats.h"
#include "text/table_cells.h"
#include "text/text.h"

#include <fmt/format.h>
#include <tarn/exceptions.h>

#include <algorithm>
#include <cmath>
#include <istream>
#include <map>
#include <utility>

namespace tarn {
namespace {

/// Reads a file word by word, counting lines and bytes.
class Words {
public:
  Words(std::streambuf &bytes, std::size_t start, bool commas_separate)
      : bytes(bytes), position(start), commas_separate(commas_separate) {
    bytes.pubseekpos(static_cast<std::streamoff>(start), std::ios::in);
  }

  /// Returns an empty word at the end.
  const std::string &next() {
    word.clear();
    bool in_comment = false;
    for (int c = bytes.sgetc(); c != EOF && word.size() < 500; c = bytes.snextc(), ++position) {
      const bool is_letter =
          c > ' ' && c != ';' && c != '"' && c != '#' && c != '=' && !(c == ',' && commas_separate);
      if (!is_letter && !word.empty())
        break;
      line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
      previous = c;
      in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
      if (is_letter && !in_comment)
        word += static_cast<char>(c);
    }
    return word;
  }

  std::size_t start() const { return position - word.size(); }

  std::size_t line = 1;

private:
  std::streambuf &bytes;
  std::size_t position;
  bool commas_separate;
  int previous = 0;
  std::string word;
};

std::optional<double> grid_value(const std::string &word) {
  if (const auto value = to_number(word))
    return value;
  if (const auto value = number_with_mark(word, word.find('.') == std::string::npos ? ',' : '.');
      value && (word.find('.') == std::string::npos || word.find(',') == std::string::npos))
    return value;
  const std::string name = normalise(word);
  return name == "nan" || name == "-nan" || name == "na" || name == "null"
             ? std::optional<double>(NAN)
             : std::nullopt;
}

/// GeoClaw's xlower is the first point, and not a corner.
const std::map<std::string, std::string> grid_keys = {{"ncols", "ncols"},
                                                      {"mx", "ncols"},
                                                      {"nrows", "nrows"},
                                                      {"my", "nrows"},
                                                      {"xllcorner", "xllcorner"},
                                                      {"yllcorner", "yllcorner"},
                                                      {"xllcenter", "xllcenter"},
                                                      {"yllcenter", "yllcenter"},
                                                      {"xllcentre", "xllcenter"},
                                                      {"yllcentre", "yllcenter"},
                                                      {"xlower", "xllcenter"},
                                                      {"ylower", "yllcenter"},
                                                      {"xll", "xllcenter"},
                                                      {"yll", "yllcenter"},
                                                      {"cellsize", "cellsize"},
                                                      {"dx", "dx"},
                                                      {"dy", "dy"},
                                                      {"nodata_value", "nodata_value"},
                                                      {"nodata", "nodata_value"},
                                                      {"nodataval", "nodata_value"}};

/// Returns whether commas separate the values. Otherwise they are decimal marks.
bool commas_separate(std::streambuf &bytes) {
  Words words(bytes, 0, false);
  for (int n = 0; n < 100; ++n)
    if (const std::string &word = words.next();
        word.find(',') != std::string::npos && !grid_value(word))
      return true;
  return false;
}

class AsciiGrid final : public TextGrid {
public:
  explicit AsciiGrid(const std::filesystem::path &path)
      : name(path.string()), text(open_text(path)), has_commas(commas_separate(*text->rdbuf())) {
    Words words(*text->rdbuf(), 0, has_commas);
    const auto [start, line] = read_header(words);
    place();
    Words body(*text->rdbuf(), start, has_commas);
    body.line = line;
    index(body);
  }

  std::vector<double> read(const Box &box) const override {
    std::vector<double> values;
    values.reserve(box.points());
    for (int j = box.first[1]; j < box.end(1); ++j) {
      const std::size_t row = pixels.cells[1] - 1 - j;
      if (!kept.empty()) {
        const double *first = &kept[row * pixels.cells[0] + box.first[0]];
        values.insert(values.end(), first, first + box.size[0]);
        continue;
      }
      const std::size_t marks_in_row = (pixels.cells[0] + stride - 1) / stride;
      Words words(*text->rdbuf(), starts[row * marks_in_row + box.first[0] / stride], has_commas);
      for (int i = box.first[0] / stride * stride; i < box.end(0); ++i) {
        const std::optional<double> value = grid_value(words.next());
        if (!value)
          throw InputError(name + " changed while it was read. Run again.");
        if (i >= box.first[0])
          values.push_back(is_no_data(*value) ? NAN : *value);
      }
    }
    return values;
  }

private:
  static constexpr int stride = 256;
  static constexpr std::size_t most_kept = 1 << 21;

  /// The header and the body may print a mark such as -3.4028235e38 to different lengths.
  bool is_no_data(double value) const {
    return value == mark || (std::abs(mark) > 1e20 && std::abs(value / mark - 1) < 1e-4);
  }

  [[noreturn]] void refuse(std::size_t line, const std::string &word,
                           const std::string &cause) const {
    throw InputError(fmt::format("{}:{}: {} {}", name, line, in_quotes(word), cause));
  }

  /// Each line has a key and its values, in either order. Returns the body's byte and line.
  std::pair<std::size_t, std::size_t> read_header(Words &words) {
    for (std::string word = words.next();;) {
      const std::pair body = {words.start(), words.line};
      std::string key;
      std::vector<double> values;
      for (; !word.empty() && words.line == body.second && values.size() < 3; word = words.next())
        if (const auto value = grid_value(word))
          values.push_back(*value);
        else if (key.empty())
          key = word;
        else if (values.empty())
          refuse(words.line, word, "is not a number. Mend the header.");
      const auto known = grid_keys.find(normalise(key));
      // A short word after a whole header is a value at fault.
      if (key.empty() || (known == grid_keys.end() && header.size() >= 5 && key.size() < 5))
        return body;
      if (known == grid_keys.end())
        refuse(body.second, key,
               "is neither a number nor a key of an ASCII grid. " +
                   suggest(key, {"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter",
                                 "yllcenter", "cellsize", "nodata_value"}));
      if (values.empty() || values.size() > (known->second == "cellsize" ? 2 : 1))
        refuse(body.second, key, "needs one number. Mend the header.");
      if (!header.emplace(known->second, values[0]).second)
        refuse(body.second, key, "is given twice. Keep one.");
      if (values.size() == 2)
        header["dy"] = values[1];
    }
  }

  void place() {
    const auto get = [&](const std::string &key) {
      return header.count(key) > 0 ? header[key] : NAN;
    };
    mark = get("nodata_value");
    for (int a = 0; a < 2; ++a) {
      const std::string axis(1, "xy"[a]);
      const double count = get(a == 0 ? "ncols" : "nrows");
      const double spacing = header.count("d" + axis) > 0 ? get("d" + axis) : get("cellsize");
      if (!(count >= 1 && count <= 1e9) || count != std::floor(count))
        throw InputError(name + " has no proper size. Give ncols and nrows as whole numbers.");
      if (header.count(axis + "llcorner") + header.count(axis + "llcenter") != 1)
        throw InputError(name + " does not say where it lies. Give xllcorner and yllcorner, or "
                                "xllcenter and yllcenter, before the values.");
      pixels.cells[a] = static_cast<int>(count);
      pixels.lower[a] = std::fmax(get(axis + "llcorner"), get(axis + "llcenter") - spacing / 2);
      pixels.upper[a] = pixels.lower[a] + count * spacing;
      if (!(pixels.upper[a] > pixels.lower[a]) || !std::isfinite(pixels.upper[a] - pixels.lower[a]))
        throw InputError(name + " has no proper cell size. Mend its header.");
    }
  }

  void index(Words &words) {
    const auto [nx, ny] = pixels.cells;
    std::size_t count = 0, lines = 0, last_line = 0;
    const std::size_t to_keep = pixels.box().points() <= most_kept ? pixels.box().points() : 0;
    kept.reserve(to_keep);
    bool has_ragged_rows = false;
    for (;; ++count) {
      const std::string &word = words.next();
      if (word.empty())
        break;
      const std::optional<double> value = grid_value(word);
      if (!value)
        refuse(words.line, word, "is not a number. Mend it, or write the grid's NODATA_value.");
      if (count < to_keep)
        kept.push_back(is_no_data(*value) ? NAN : *value);
      if (count % nx % stride == 0)
        starts.push_back(words.start());
      if (std::exchange(last_line, words.line) != words.line) {
        ++lines;
        has_ragged_rows = has_ragged_rows || count % nx != 0;
      }
    }
    if (count != pixels.box().points())
      throw InputError(fmt::format("{} holds {} values, but its header promises {} x {}. Export it "
                                   "again.",
                                   name, count, nx, ny));
    if (has_ragged_rows && ny > 1 &&
        (lines == static_cast<std::size_t>(nx) || lines == static_cast<std::size_t>(ny)))
      throw InputError(fmt::format("{} has {} lines that do not hold {} values each. Check ncols "
                                   "and nrows, and look for a line that is short.",
                                   name, lines, nx));
  }

  std::string name;
  std::unique_ptr<std::istream> text;
  bool has_commas;
  std::map<std::string, double> header;
  double mark = NAN;
  std::vector<std::size_t> starts; // of every `stride`th value of each row, from the north
  std::vector<double> kept;        // all values of a small grid, which is then read only once
};

} // namespace

bool has_grid_header(const std::filesystem::path &path) {
  const auto text = open_text(path, 4096);
  Words words(*text->rdbuf(), 0, true);
  int keys = 0;
  for (int n = 0; n < 12; ++n)
    if (const auto known = grid_keys.find(normalise(words.next())); known != grid_keys.end())
      keys += known->second[0] == 'd' ? 0 : 1;
  return keys > 2;
}

std::unique_ptr<TextGrid> open_ascii_grid(const std::filesystem::path &path) {
  return std::make_unique<AsciiGrid>(path);
}

} // namespace tarn
