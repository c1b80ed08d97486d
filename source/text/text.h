#pragma once

// Text as people save it.

#include <filesystem>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tarn {

/// Throws an InputError unless `path` is a readable, ordinary file.
void require_file(const std::filesystem::path &path);

/// Opens a file as UTF-8. Only one that is not plain ASCII at its start is held in memory, up to
/// `most_bytes` of it.
std::unique_ptr<std::istream> open_text(const std::filesystem::path &path,
                                        std::size_t most_bytes = std::string::npos);

/// Returns a file's lines in UTF-8, whatever its byte-order mark, encoding and line ends.
std::vector<std::string> read_lines(const std::filesystem::path &path);

std::string trim(std::string_view text);

/// Trims text, and gives it small letters and single spaces, as names have for comparing.
std::string normalise(std::string_view text);

/// Returns the trimmed parts between separators outside quotes and brackets. Empty text has no
/// parts.
std::vector<std::string> split(std::string_view text, char separator);

/// Returns the parts between semicolons that are not empty.
std::vector<std::string> split_items(std::string_view text);

std::string unquote(std::string_view text);

/// Returns a finite number, if that is all that the text holds.
std::optional<double> to_number(std::string_view text);

/// Does the same, but anything else is an InputError.
double parse_number(std::string_view text);

double round_to_digits(double value, int digits);

/// Asks "Did you mean ...?" if one of `choices` is close to `word`, or else lists them.
std::string suggest(const std::string &word, const std::vector<std::string> &choices);

/// Quotes text for a message, shortened and without control characters.
std::string in_quotes(std::string_view text);

} // namespace tarn
