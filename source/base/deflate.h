#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tarn {

/// Compresses to zlib's format, at a level from 1, the quickest, to 12.
std::string deflate(std::string_view bytes, int level);

/// Continues the CRC-32 `so_far`, which starts as 0.
std::uint32_t checksum(std::uint32_t so_far, std::string_view bytes);

std::string base64(std::string_view bytes);

template <typename Container>
std::string_view bytes_of(const Container &values) {
  return {reinterpret_cast<const char *>(values.data()), values.size() * sizeof(values[0])};
}

} // namespace tarn
