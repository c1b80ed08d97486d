#pragma once

// The bytes of a checkpoint, as doc/checkpoints.md describes them.

#include "output/result_file.h"

#include <cstdint>
#include <istream>
#include <map>
#include <optional>

namespace tarn {

/// A run without levels still writes the first, which earlier Tarns can read.
constexpr std::uint32_t uniform_checkpoint_version = 1, refined_checkpoint_version = 2;

enum class RecordKind : std::uint8_t { value, points };

/// It appears under its name only once it is whole and on the disk.
class CheckpointOutput {
public:
  CheckpointOutput(const std::filesystem::path &path, std::uint32_t version);

  /// Exactly `size` bytes must follow.
  void begin_record(RecordKind kind, const std::string &name, std::uint64_t size);
  void write(std::string_view bytes);

  /// What was there under its name becomes `previous`.
  void close(const std::filesystem::path &previous);

private:
  template <typename T>
  void put(T number);

  std::filesystem::path path;
  ResultFile file;
  std::uint32_t sum = 0;
};

struct CheckpointIndex {
  struct Extent {
    std::uint64_t start, size;
  };

  /// Returns nothing if the file is damaged. One from a later Tarn is an InputError.
  static std::optional<CheckpointIndex> read(std::istream &file);

  std::map<std::string, std::string> values;
  std::map<std::string, Extent> points;
};

} // namespace tarn
