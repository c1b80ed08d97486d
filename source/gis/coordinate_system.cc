#include "gis/coordinate_system.h"

#include "gis/gdal_session.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <cpl_conv.h>
#include <ogr_srs_api.h>

#include <algorithm>
#include <vector>

namespace tarn {
namespace {

constexpr double foot = 0.3048;

using Reference = std::shared_ptr<void>;

} // namespace

Reference CoordinateSystem::reference() const {
  Reference made(OSRNewSpatialReference(wkt.c_str()), OSRRelease);
  OSRSetAxisMappingStrategy(made.get(), OAMS_TRADITIONAL_GIS_ORDER);
  return made;
}

CoordinateSystem CoordinateSystem::of(void *handle) {
  CoordinateSystem system;
  if (handle == nullptr)
    return system;
  const GdalSession session;
  const Reference reference(OSRClone(handle), OSRRelease);
  if (OSRIsCompound(handle) != 0) {
    system.height_unit = OSRGetTargetLinearUnits(handle, "VERT_CS", nullptr);
    OSRStripVertical(reference.get());
  }
  system.has_unit = true;
  system.is_geographic = OSRIsGeographic(reference.get()) != 0;
  system.unit = system.is_geographic ? 1 : OSRGetLinearUnits(reference.get(), nullptr);
  char *text = nullptr;
  if (OSRIsLocal(reference.get()) == 0 && OSRExportToWkt(reference.get(), &text) == OGRERR_NONE)
    system.wkt = text;
  CPLFree(text);
  return system;
}

CoordinateSystem CoordinateSystem::named(const std::string &name) {
  const std::string word = normalise(name);
  if (word == "metres" || word == "meters" || word == "feet")
    return {"", true, false, word == "feet" ? foot : 1, {}};

  const GdalSession session;
  const double code = word == "degrees"             ? 4326
                      : word.rfind("epsg:", 0) == 0 ? to_number(word.substr(5)).value_or(0)
                                                    : 0;
  const Reference reference = CoordinateSystem().reference();
  if (code < 1 || code > 1e9 ||
      OSRImportFromEPSG(reference.get(), static_cast<int>(code)) != OGRERR_NONE)
    throw InputError(
        in_quotes(name) +
        " is no known coordinate system. Write crs=EPSG:NUMBER, degrees, metres or feet.");
  return of(reference.get());
}

CoordinateSystem CoordinateSystem::beside(const std::filesystem::path &path) {
  for (const char *ending : {".prj", ".PRJ"}) {
    const auto file = std::filesystem::path(path).replace_extension(ending);
    std::error_code ignored;
    std::vector<std::string> lines =
        std::filesystem::exists(file, ignored) ? read_lines(file) : std::vector<std::string>();
    if (lines.empty())
      continue;
    std::vector<char *> pointers(lines.size() + 1);
    std::transform(lines.begin(), lines.end(), pointers.begin(),
                   [](std::string &line) { return line.data(); });
    const GdalSession session;
    const Reference reference = CoordinateSystem().reference();
    if (OSRImportFromESRI(reference.get(), pointers.data()) != OGRERR_NONE)
      throw InputError(
          file.string() +
          " holds no coordinate system that GDAL knows. Name one with \", crs=EPSG:NUMBER\".");
    return of(reference.get());
  }
  return {};
}

} // namespace tarn
