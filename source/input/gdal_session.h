#pragma once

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

} // namespace tarn
