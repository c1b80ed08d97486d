#include "output/vtk_array.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <boost/predef/other/endian.h>
#include <fmt/core.h>
#include <zlib.h>

#include <new>

namespace tarn {
namespace {

std::string base64(const char *bytes, std::size_t size) {
  namespace iterators = boost::archive::iterators;
  using Encoder = iterators::base64_from_binary<iterators::transform_width<const char *, 6, 8>>;
  return std::string(Encoder(bytes), Encoder(bytes + size)).append((3 - size % 3) % 3, '=');
}

} // namespace

VtkArray::VtkArray(const char *type, const char *name, int components)
    : opening_tag(
          fmt::format(R"(<DataArray type="{}" Name="{}" NumberOfComponents="{}" format="binary">)",
                      type, name, components)) {}

void VtkArray::compress_pending() {
  uLongf size = compressBound(pending.size());
  const std::size_t start = compressed.size();
  compressed.resize(start + size);
  if (compress2(reinterpret_cast<Bytef *>(&compressed[start]), &size,
                reinterpret_cast<const Bytef *>(pending.data()), pending.size(),
                Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();
  compressed.resize(start + size);
  compressed_sizes.push_back(size);
  pending.clear();
}

std::string VtkArray::to_xml() {
  const std::size_t last_size = pending.empty() ? block_size : pending.size();
  if (!pending.empty())
    compress_pending();
  std::vector<std::uint64_t> header = {compressed_sizes.size(), block_size, last_size};
  header.insert(header.end(), compressed_sizes.begin(), compressed_sizes.end());
  return opening_tag +
         base64(reinterpret_cast<const char *>(header.data()), header.size() * sizeof(header[0])) +
         base64(compressed.data(), compressed.size()) + "</DataArray>\n";
}

std::string vtk_file_attributes() {
  return fmt::format(
      R"(version="1.0" byte_order="{}" header_type="UInt64" compressor="vtkZLibDataCompressor")",
      BOOST_ENDIAN_BIG_BYTE ? "BigEndian" : "LittleEndian");
}

} // namespace tarn
