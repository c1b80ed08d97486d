#include "output/checkpoint_format.h"

#include "base/deflate.h"

#include <boost/predef/other/endian.h>
#include <fmt/format.h>

namespace tarn {

static_assert(BOOST_ENDIAN_LITTLE_BYTE, "Checkpoints hold numbers as they lie in memory.");

namespace {

constexpr std::string_view checkpoint_mark = "TARNCKPT";

template <typename T>
T take_number(std::istream &file) {
  T number{};
  file.read(reinterpret_cast<char *>(&number), sizeof number);
  return number;
}

std::string take_bytes(std::istream &file, std::uint64_t count) {
  std::string bytes(count, 0);
  file.read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

bool has_right_sum(std::istream &file, std::uint64_t length) {
  std::uint32_t sum = 0;
  file.seekg(0);
  for (std::uint64_t done = 0; done < length && file; done += 1 << 20)
    sum = checksum(sum, take_bytes(file, std::min<std::uint64_t>(length - done, 1 << 20)));
  return take_number<std::uint32_t>(file) == sum && file;
}

} // namespace

template <typename T>
void CheckpointOutput::put(T number) {
  write({reinterpret_cast<const char *>(&number), sizeof number});
}

CheckpointOutput::CheckpointOutput(const std::filesystem::path &path, std::uint32_t version)
    : path(path), file(path) {
  write(checkpoint_mark);
  put(version);
}

void CheckpointOutput::begin_record(RecordKind kind, const std::string &name, std::uint64_t size) {
  put(kind);
  put(static_cast<std::uint8_t>(name.size()));
  write(name);
  put(size);
}

void CheckpointOutput::write(std::string_view bytes) {
  file.write(bytes);
  sum = checksum(sum, bytes);
}

void CheckpointOutput::close(const std::filesystem::path &previous) {
  put(sum);
  file.sync();
  if (std::filesystem::exists(path))
    std::filesystem::rename(path, previous);
  file.close();
  sync_path(std::filesystem::absolute(path).parent_path());
}

std::optional<CheckpointIndex> CheckpointIndex::read(std::istream &file) {
  const std::int64_t end = static_cast<std::int64_t>(file.seekg(0, std::ios::end).tellg()) - 4;
  if (end < 12 || !has_right_sum(file, end) || take_bytes(file.seekg(0), 8) != checkpoint_mark)
    return std::nullopt;
  if (const auto version = take_number<std::uint32_t>(file); version > refined_checkpoint_version)
    throw InputError(fmt::format("the checkpoint has the format {}, and this Tarn knows up to {}. "
                                 "Use a later Tarn.",
                                 version, refined_checkpoint_version));
  CheckpointIndex index;
  while (file.tellg() < end) {
    const auto kind = take_number<RecordKind>(file);
    const std::string name = take_bytes(file, take_number<std::uint8_t>(file));
    const auto size = take_number<std::uint64_t>(file);
    const std::int64_t start = file.tellg();
    if (!file || start > end || size > static_cast<std::uint64_t>(end - start) ||
        kind > RecordKind::points)
      return std::nullopt;
    if (kind == RecordKind::value)
      index.values[name] = take_bytes(file, size);
    else
      index.points[name] = {static_cast<std::uint64_t>(start), size};
    if (!file.seekg(start + static_cast<std::int64_t>(size)))
      return std::nullopt;
  }
  return index;
}

} // namespace tarn
