#include "gis/gdal_session.h"

#include <cpl_http.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <mutex>

namespace tarn {
namespace {

CPLHTTPResult *refuse(const char * /*url*/, CSLConstList /*options*/, GDALProgressFunc /*progress*/,
                      void * /*progress_data*/, CPLHTTPFetchWriteFunc /*write*/,
                      void * /*write_data*/, void * /*data*/) {
  auto *result = static_cast<CPLHTTPResult *>(CPLCalloc(1, sizeof(CPLHTTPResult)));
  result->nStatus = 1;
  result->pszErrBuf = CPLStrdup("Tarn reads only local files");
  return result;
}

} // namespace

void keep_gdal_offline() {
  OSRSetPROJEnableNetwork(FALSE);
}

GdalSession::GdalSession() {
  static std::once_flag registered;
  std::call_once(registered, GDALAllRegister);
  CPLPushErrorHandler(CPLQuietErrorHandler);
  CPLHTTPPushFetchCallback(refuse, nullptr);
  CPLErrorReset();
}

GdalSession::~GdalSession() {
  CPLHTTPPopFetchCallback();
  CPLPopErrorHandler();
}

} // namespace tarn
