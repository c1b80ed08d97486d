#pragma once

#include <filesystem>
#include <string>

namespace tarn {

/// While one lives, GDAL keeps this thread's messages for CPLGetLastErrorMsg, and fetches no URL
/// that a file names.
class GdalSession {
public:
  GdalSession();
  ~GdalSession();
  GdalSession(const GdalSession &) = delete;
  GdalSession &operator=(const GdalSession &) = delete;
};

/// Keeps PROJ from downloading grids, whatever the environment says. It holds for the whole
/// process, so it is left to a host.
void keep_gdal_offline();

/// Returns a path that GDAL cannot take for a server or an archive, as it would /vsicurl/ or PG:.
inline std::string gdal_path(const std::filesystem::path &path) {
  return "/." + std::filesystem::absolute(path).string();
}

} // namespace tarn
