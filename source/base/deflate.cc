#include "base/deflate.h"

#include <cpl_string.h>
#include <libdeflate.h>

#include <memory>
#include <new>

namespace tarn {

std::string deflate(std::string_view bytes, int level) {
  const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor *)> compressor(
      libdeflate_alloc_compressor(level), libdeflate_free_compressor);
  if (!compressor)
    throw std::bad_alloc();
  std::string result(libdeflate_zlib_compress_bound(compressor.get(), bytes.size()), 0);
  result.resize(libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(),
                                         result.data(), result.size()));
  return result;
}

std::uint32_t checksum(std::uint32_t so_far, std::string_view bytes) {
  // For a null pointer, libdeflate would start afresh.
  return bytes.empty() ? so_far : libdeflate_crc32(so_far, bytes.data(), bytes.size());
}

std::string base64(std::string_view bytes) {
  const std::unique_ptr<char, void (*)(void *)> text(
      CPLBase64Encode(static_cast<int>(bytes.size()),
                      reinterpret_cast<const GByte *>(bytes.data())),
      VSIFree);
  return text.get();
}

} // namespace tarn
