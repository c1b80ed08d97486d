#include "case/plugins.h"

#include <link.h>

#include <array>
#include <cstring>
#include <fstream>

namespace tarn {

std::vector<std::string> needed_libraries(const std::string &path) {
  std::ifstream file(path, std::ios::binary);
  const auto read_at = [&](std::size_t offset, auto &item) {
    file.seekg(static_cast<std::streamoff>(offset));
    return !file.read(reinterpret_cast<char *>(&item), sizeof item).fail();
  };
  std::vector<std::string> names;
  ElfW(Ehdr) header = {};
  if (!read_at(0, header) || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0)
    return names;
  ElfW(Shdr) section = {}, strings = {};
  for (std::size_t n = 0; n < header.e_shnum && section.sh_type != SHT_DYNAMIC; ++n)
    read_at(header.e_shoff + n * sizeof section, section);
  if (section.sh_type != SHT_DYNAMIC ||
      !read_at(header.e_shoff + section.sh_link * sizeof strings, strings))
    return names;

  ElfW(Dyn) entry = {};
  for (std::size_t at = section.sh_offset; read_at(at, entry) && entry.d_tag != DT_NULL;
       at += sizeof entry)
    if (std::array<char, 256> name = {};
        entry.d_tag == DT_NEEDED && read_at(strings.sh_offset + entry.d_un.d_val, name))
      names.emplace_back(name.data(), strnlen(name.data(), name.size()));
  return names;
}

} // namespace tarn
