#pragma once

#include "output/result_file.h"

#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace tarn {

/// A DataArray of VTK's XML formats. It is compressed and written as it grows.
class VtkArray {
public:
  /// `type` is VTK's name for that of the values, which will have `bytes` in all.
  VtkArray(ResultFile &file, const char *type, const char *name, int components, std::size_t bytes);

  template <typename T>
  void push_back(T value) {
    std::memcpy(&pending[filled], &value, sizeof(T));
    filled += sizeof(T);
    if (filled == pending.size())
      write_pending();
  }

  void close();

private:
  void write_pending();

  ResultFile &file;
  std::size_t header_position, filled = 0, blocks_written = 0;
  std::string pending, compressed;
  std::vector<std::uint64_t> header;
};

/// Returns the attributes of a VTKFile that holds such arrays.
std::string vtk_file_attributes();

} // namespace tarn
