#include "output/result_file.h"

#include <boost/algorithm/string/replace.hpp>
#include <fcntl.h>
#include <fmt/core.h>
#include <langinfo.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>

namespace tarn {

ResultFile::ResultFile(std::filesystem::path final_path, Mode mode)
    : path(std::move(final_path)),
      written_path(path.string() + (mode == Mode::whole ? ".part" : "")),
      file(std::fopen(written_path.c_str(), mode == Mode::whole ? "wb" : "ab")) {
  if (file == nullptr)
    fail();
  length = std::filesystem::file_size(written_path);
}

ResultFile::~ResultFile() {
  if (file != nullptr)
    static_cast<void>(std::fclose(file));
  std::error_code ignored;
  if (written_path != path)
    std::filesystem::remove(written_path, ignored);
}

void ResultFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file) != text.size() || std::fflush(file) != 0)
    fail();
  length += text.size();
}

void ResultFile::overwrite(std::size_t position, std::string_view text) {
  if (pwrite(fileno(file), text.data(), text.size(), static_cast<off_t>(position)) !=
      static_cast<ssize_t>(text.size()))
    fail();
}

void ResultFile::sync() {
  if (fsync(fileno(file)) != 0 && errno != EINVAL)
    fail();
}

void ResultFile::close() {
  if (std::fclose(std::exchange(file, nullptr)) != 0 ||
      std::rename(written_path.c_str(), path.c_str()) != 0)
    fail();
}

void ResultFile::fail() const {
  throw write_error(path, std::strerror(errno));
}

WriteError write_error(const std::filesystem::path &path, const std::string &reason) {
  return WriteError{
      fmt::format("{} cannot be written: {}. Check the disk's space and the folder's permissions.",
                  path.string(), reason)};
}

bool file_holds(const std::filesystem::path &path, std::string_view text, std::size_t within) {
  std::string start(within, 0);
  std::ifstream(path).read(start.data(), static_cast<std::streamsize>(within));
  return start.find(text) != std::string::npos;
}

void sync_path(const std::filesystem::path &path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0)
    return;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0 && error != EINVAL)
    throw write_error(path, std::strerror(error));
}

void write_file(const std::filesystem::path &path, std::string_view text) {
  ResultFile file(path);
  file.write(text);
  file.close();
}

void append_number(std::string &text, double value) {
  if (std::isnan(value))
    return;
  // The sign of a zero may depend on the partition, and means nothing.
  std::array<char, 32> digits;
  const auto end = std::to_chars(digits.begin(), digits.end(), value == 0 ? 0.0 : value);
  text.append(digits.data(), end.ptr);
}

void append_number(std::string &text, const Float128 &value) {
#ifdef TARN_WITH_QUADRUPLE
  // quadmath follows the host's locale.
  if (!isnan(value))
    text +=
        value == 0
            ? "0"
            : boost::replace_all_copy(value.str(std::numeric_limits<Float128>::max_digits10, {}),
                                      nl_langinfo(RADIXCHAR), ".");
#else
  append_number(text, static_cast<double>(value));
#endif
}

std::string csv_cell(const std::string &text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" + text : text;
  if (cell.find_first_of(",\"\r\n") != std::string::npos)
    cell = '"' + boost::replace_all_copy(cell, "\"", "\"\"") + '"';
  return cell;
}

} // namespace tarn
