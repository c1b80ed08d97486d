#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace tarn {

/// A DataArray of VTK's XML formats. It is compressed as it grows, so it takes little memory.
class VtkArray {
public:
  /// `type` is VTK's name for that of the values to come.
  VtkArray(const char *type, const char *name, int components = 1);

  template <typename T>
  void push_back(T value) {
    const char *bytes = reinterpret_cast<const char *>(&value);
    pending.append(bytes, sizeof(T));
    if (pending.size() == block_size)
      compress_pending();
  }

  /// The whole element. Call it once.
  std::string to_xml();

private:
  static constexpr std::size_t block_size = 1 << 18;

  void compress_pending();

  std::string opening_tag, pending, compressed;
  std::vector<std::uint64_t> compressed_sizes;
};

/// The attributes of a VTKFile that holds such arrays.
std::string vtk_file_attributes();

} // namespace tarn
