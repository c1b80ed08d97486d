#pragma once

#include "base/errors.h"
#include "base/precision.h"

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <tarn/exceptions.h>

namespace tarn {

/// A file whose every write is checked. Failures are RunErrors.
class ResultFile {
public:
  enum class Mode {
    whole,  // appears under its name only once it is closed
    growing // can be read while it is written, and goes on after what it holds
  };

  explicit ResultFile(std::filesystem::path path, Mode mode = Mode::whole);
  ~ResultFile();
  ResultFile(const ResultFile &) = delete;
  ResultFile &operator=(const ResultFile &) = delete;

  void write(std::string_view text);
  std::size_t size() const { return length; }
  /// This works only in the mode `whole`.
  void overwrite(std::size_t position, std::string_view text);
  /// Waits until the disk has it all.
  void sync();
  void close();

private:
  [[noreturn]] void fail() const;

  std::filesystem::path path, written_path;
  std::FILE *file;
  std::size_t length = 0;
};

/// Waits until the disk has a file, or a folder's list of them.
void sync_path(const std::filesystem::path &path);

/// Returns the error for a file that cannot be written, for whatever `reason`.
WriteError write_error(const std::filesystem::path &path, const std::string &reason);

void write_file(const std::filesystem::path &path, std::string_view text);

/// Returns whether `text` is among a file's first bytes, which is how Tarn knows its own results.
bool file_holds(const std::filesystem::path &path, std::string_view text, std::size_t within);

/// Appends the shortest text that reads back as `value`; nothing for NaN.
void append_number(std::string &text, double value);
void append_number(std::string &text, const Float128 &value);

/// Turns text into a CSV cell that no spreadsheet takes for a formula.
std::string csv_cell(const std::string &text);

} // namespace tarn
