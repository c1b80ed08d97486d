#include "base/deflate.h"

#include <boost/beast/core/detail/base64.hpp>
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
  // GDAL's encoder appends letter by letter, which is slow.
  namespace codec = boost::beast::detail::base64;
  std::string text(codec::encoded_size(bytes.size()), 0);
  codec::encode(text.data(), bytes.data(), bytes.size());
  return text;
}

} // namespace tarn
