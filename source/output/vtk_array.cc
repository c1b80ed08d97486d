#include "output/vtk_array.h"

#include "base/deflate.h"
#include "base/threads.h"

#include <boost/predef/other/endian.h>
#include <fmt/format.h>

namespace tarn {

constexpr std::size_t vtk_block_size = 1 << 17;

VtkArray::VtkArray(ResultFile &file, const char *type, const char *name, int components,
                   std::size_t bytes)
    : file(file), pending(std::min(bytes, 32 * vtk_block_size), 0) {
  const std::size_t blocks = (bytes + vtk_block_size - 1) / vtk_block_size;
  header = {blocks, vtk_block_size, blocks == 0 ? 0 : bytes - (blocks - 1) * vtk_block_size};
  header.resize(3 + blocks);
  file.write(
      fmt::format(R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="binary">)",
                  type, name, components));
  header_position = file.size();
  file.write(base64(bytes_of(header)));
}

void VtkArray::write_pending() {
  const std::string_view bytes(pending.data(), std::exchange(filled, 0));
  std::vector<std::string> blocks((bytes.size() + vtk_block_size - 1) / vtk_block_size);
  share_out(blocks.size(), thread_count(), [&](std::size_t n, int /*worker*/) {
    blocks[n] = deflate(bytes.substr(n * vtk_block_size, vtk_block_size), 1);
  });
  for (const std::string &block : blocks) {
    header.at(3 + blocks_written++) = block.size();
    compressed += block;
  }
  // Base64 takes three bytes at a time.
  const std::size_t whole = compressed.size() / 3 * 3;
  file.write(base64({compressed.data(), whole}));
  compressed.erase(0, whole);
}

void VtkArray::close() {
  write_pending();
  file.write(base64(compressed) + "</DataArray>\n");
  file.overwrite(header_position, base64(bytes_of(header)));
}

std::string vtk_file_attributes() {
  return fmt::format(
      R"(version="1.0" byte_order="{}" header_type="UInt64" compressor="vtkZLibDataCompressor")",
      BOOST_ENDIAN_BIG_BYTE ? "BigEndian" : "LittleEndian");
}

} // namespace tarn
