#include "text/text.h"

#include <tarn/exceptions.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>
#include <sstream>

namespace tarn {
namespace {

namespace conv = boost::locale::conv;

bool is_space(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  std::u16string units;
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const auto first = static_cast<unsigned char>(bytes[i]);
    const auto second = static_cast<unsigned char>(bytes[i + 1]);
    units.push_back(static_cast<char16_t>(big_endian ? first << 8 | second : second << 8 | first));
  }
  return conv::utf_to_utf<char>(units);
}

std::string to_utf8(const std::string &bytes) {
  const auto starts_with = [&](const char *mark) { return bytes.rfind(mark, 0) == 0; };
  if (starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0))
    return from_utf16(bytes, false);
  if (starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0))
    return from_utf16(bytes, true);
  try {
    return conv::utf_to_utf<char>(bytes, conv::stop);
  } catch (const conv::conversion_error &) {
    // Latin-1. Another code page can only garble names and comments, never a number.
    std::u16string units;
    for (const char byte : bytes)
      units.push_back(static_cast<unsigned char>(byte));
    return conv::utf_to_utf<char>(units);
  }
}

std::string read_bytes(const std::filesystem::path &path, std::size_t most) {
  constexpr std::size_t limit = 1 << 30;
  require_file(path);
  std::error_code ignored;
  const std::size_t size = std::min<std::size_t>(most, std::filesystem::file_size(path, ignored));
  if (size > limit)
    throw InputError(
        fmt::format("{} has {:.1f} GB, and the limit for such a text file is 1 GB. Cut "
                    "it down, or save a raster as GeoTIFF.",
                    path.string(), static_cast<double>(size) / limit));
  std::string bytes(size, 0);
  if (!std::ifstream(path, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(size)))
    throw InputError(path.string() + " cannot be read to its end. Check the disk.");
  return bytes;
}

/// Removes what editors add unasked.
std::string as_plain_text(const std::string &bytes) {
  std::string text = to_utf8(bytes);
  // clang-format off
  static const std::vector<std::pair<const char *, const char *>> replacements = {
      {"\uFEFF", ""}, {"\u200B", ""}, {"\x1A", ""}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2212", "-"},
      {"\u201C", "\""}, {"\u201D", "\""}, {"\r\r\n", "\n"}, {"\r\n", "\n"}};
  // clang-format on
  for (const auto &[fancy, plain] : replacements)
    if (text.find(fancy) != std::string::npos)
      text = boost::replace_all_copy(text, fancy, plain);
  return text;
}

std::size_t edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

} // namespace

void require_file(const std::filesystem::path &path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (!std::filesystem::exists(status))
    throw InputError(fmt::format("the file {} does not exist. Check its name; a path in a "
                                 "parameter file is relative to that file.",
                                 path.string()));
  if (!std::filesystem::is_regular_file(status))
    throw InputError(fmt::format("{} is not an ordinary file. Name a file.", path.string()));
  if (!std::ifstream(path))
    throw InputError(fmt::format("the file {} cannot be read: {}. Check its permissions.",
                                 path.string(), std::strerror(errno)));
}

std::unique_ptr<std::istream> open_text(const std::filesystem::path &path, std::size_t most_bytes) {
  const std::string start = read_bytes(path, 4096);
  if (std::all_of(start.begin(), start.end(), [](unsigned char c) { return c > 0 && c < 128; }))
    return std::make_unique<std::ifstream>(path, std::ios::binary);
  return std::make_unique<std::istringstream>(as_plain_text(read_bytes(path, most_bytes)));
}

std::vector<std::string> read_lines(const std::filesystem::path &path) {
  const std::string text = as_plain_text(read_bytes(path, std::string::npos));
  if (text.find('\0') != std::string::npos)
    throw InputError(fmt::format("{} is not a text file. Save it as plain text.", path.string()));

  constexpr std::string_view line_ends = "\r\n";
  std::vector<std::string> lines;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end =
        std::find_first_of(text.begin() + start, text.end(), line_ends.begin(), line_ends.end()) -
        text.begin();
    lines.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return lines;
}

std::string trim(std::string_view text) {
  while (!text.empty() && is_space(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && is_space(text.back()))
    text.remove_suffix(1);
  return std::string(text);
}

std::string normalise(std::string_view text) {
  std::string result;
  for (const char c : trim(text))
    if (!is_space(c))
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    else if (result.back() != ' ')
      result += ' ';
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  if (trim(text).empty())
    return {};
  std::vector<std::string> parts(1);
  int depth = 0;
  bool in_quote = false;
  for (const char c : text) {
    in_quote = in_quote != (c == '"');
    if (!in_quote)
      depth = std::max(0, depth + (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0));
    if (c == separator && depth == 0 && !in_quote)
      parts.emplace_back();
    else
      parts.back() += c;
  }
  std::transform(parts.begin(), parts.end(), parts.begin(), trim);
  return parts;
}

std::vector<std::string> split_items(std::string_view text) {
  std::vector<std::string> items = split(text, ';');
  items.erase(std::remove(items.begin(), items.end(), ""), items.end());
  return items;
}

std::string unquote(std::string_view text) {
  if (text.size() < 2 || text.front() != '"' || text.back() != '"')
    return std::string(text);
  return boost::replace_all_copy(std::string(text.substr(1, text.size() - 2)), "\"\"", "\"");
}

std::optional<double> to_number(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

double parse_number(std::string_view text) {
  if (const auto value = to_number(trim(text)))
    return *value;
  throw InputError(in_quotes(text) + " is not a number. Write one such as 0.5 or 1e-3, with a "
                                     "decimal point and no unit.");
}

double round_to_digits(double value, int digits) {
  return to_number(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

std::string suggest(const std::string &word, const std::vector<std::string> &choices) {
  constexpr std::size_t longest = 100;
  const std::string *best = nullptr;
  std::size_t least = 1 + std::min<std::size_t>(3, (word.size() + 1) / 3);
  for (const std::string &choice : choices)
    if (const std::size_t distance =
            edit_distance(normalise(word.substr(0, longest)), normalise(choice.substr(0, longest)));
        distance < least) {
      least = distance;
      best = &choice;
    }
  if (best != nullptr)
    return "Did you mean " + in_quotes(*best) + "?";
  return fmt::format("Use one of: {:.600}.", fmt::to_string(fmt::join(choices, ", ")));
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 120;
  std::string shown = conv::utf_to_utf<char>(std::string(text.substr(0, longest)));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, ' ');
  return '"' + shown + (text.size() > longest ? "...\"" : "\"");
}

} // namespace tarn
