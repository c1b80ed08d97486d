#include "input/raster_file.h"

#include "input/ascii_grid.h"
#include "input/gdal_session.h"
#include "input/text.h"

#include <tarn/exceptions.h>

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <fmt/format.h>
#include <gdal.h>

#include <cmath>
#include <fstream>
#include <limits>

#include <map>
#include <sstream>

namespace tarn {
namespace {

// Formats that hold their own data. VRT, WMS and their like can name other files and servers.
constexpr std::array drivers = {"GTiff",
                                "AAIGrid",
                                "GRASSASCIIGrid",
                                "netCDF",
                                "GMT",
                                "HFA",
                                "EHdr",
                                "ENVI",
                                "GSAG",
                                "GSBG",
                                "GS7BG",
                                "SAGA",
                                "RST",
                                "SRTMHGT",
                                "USGSDEM",
                                "DTED",
                                "GPKG",
                                "BT",
                                "XYZ",
                                static_cast<const char *>(nullptr)};

std::string driver_of(const std::filesystem::path &path) {
  GDALDriverH driver = GDALIdentifyDriverEx(path.c_str(), GDAL_OF_RASTER, drivers.data(), nullptr);
  return driver == nullptr ? "" : GDALGetDriverShortName(driver);
}

bool is_usual_mark(double value) {
  return value == -9999 || value == -99999 || value == -32768 || value == -32767 ||
         std::abs(value) >= 1e20;
}

} // namespace

/// GDAL reads text grids only in ASCII, so it gets a copy in memory of one that Windows marked.
class RasterFile::PlainCopy {
public:
  explicit PlainCopy(const std::filesystem::path &original)
      : path(fmt::format("/vsimem/tarn-{}/grid{}", fmt::ptr(this), original.extension().string())) {
    add(original, path, text);
    const auto projection = std::filesystem::path(original).replace_extension(".prj");
    if (std::filesystem::exists(projection))
      add(projection, std::filesystem::path(path).replace_extension(".prj"), projection_text);
  }
  ~PlainCopy() { VSIRmdirRecursive(path.parent_path().c_str()); }
  PlainCopy(const PlainCopy &) = delete;
  PlainCopy &operator=(const PlainCopy &) = delete;

  std::filesystem::path path;
  std::string text;

private:
  static void add(const std::filesystem::path &from, const std::filesystem::path &to,
                  std::string &storage) {
    for (const std::string &line : read_lines(from))
      storage += line + '\n';
    VSIFCloseL(VSIFileFromMemBuffer(to.c_str(), reinterpret_cast<GByte *>(storage.data()),
                                    storage.size(), FALSE));
  }

  std::string projection_text;
};

bool RasterFile::recognises(const std::filesystem::path &path) {
  const GdalSession session;
  const std::string driver = driver_of(std::filesystem::absolute(path));
  return !driver.empty() && driver != "XYZ";
}

RasterFile::RasterFile(const FileSource &source)
    : source(source), dataset(nullptr, [](void *handle) { GDALClose(handle); }) {
  const GdalSession session;
  if (has_byte_order_mark(source.path))
    copy = std::make_unique<PlainCopy>(source.path);
  const std::filesystem::path path = copy ? copy->path : std::filesystem::absolute(source.path);
  const std::string driver = driver_of(path);
  if (driver == "AAIGrid" && copy)
    check_ascii_grid(std::istringstream(copy->text), name());
  else if (driver == "AAIGrid")
    check_ascii_grid(std::ifstream(path, std::ios::binary), name());
  // GDAL would round the numbers of a text grid to single precision.
  const std::array<const char *, 2> options = {"DATATYPE=Float64", nullptr};
  dataset.reset(GDALOpenEx(path.c_str(), GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR,
                           drivers.data(), driver == "AAIGrid" ? options.data() : nullptr,
                           nullptr));
  if (!dataset)
    throw InputError(fmt::format("{} cannot be read as a raster ({}). Save it as GeoTIFF, NetCDF "
                                 "or ESRI ASCII.",
                                 name(), trim(CPLGetLastErrorMsg())));
  if (const int bands = GDALGetRasterCount(dataset.get()); bands != 1)
    throw InputError(fmt::format("{} has {} bands, not one. Extract the one you want with "
                                 "gdal_translate.",
                                 name(), bands));
  read_geometry();
  read_system();
}

RasterFile::~RasterFile() = default;

void RasterFile::read_geometry() {
  std::array<double, 6> transform{};
  if (GDALGetGeoTransform(dataset.get(), transform.data()) != CE_None)
    throw InputError(name() + " does not say where it lies. Give it an extent with "
                              "gdal_translate -a_ullr.");
  if (transform[2] != 0 || transform[4] != 0)
    throw InputError(name() + " is rotated. Turn it north up with gdalwarp.");
  pixels.cells = {GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get())};
  const Position origin = {transform[0], transform[3]}, step = {transform[1], transform[5]};
  for (int a = 0; a < 2; ++a) {
    const double far = origin[a] + step[a] * pixels.cells[a];
    if (!std::isfinite(far) || far == origin[a])
      throw InputError(name() + " has no proper cell size. Mend its header.");
    reversed[a] = step[a] < 0;
    pixels.lower[a] = std::min(origin[a], far);
    pixels.upper[a] = std::max(origin[a], far);
  }
}

void RasterFile::read_system() {
  coordinates = source.crs.empty() ? CoordinateSystem::of(GDALGetSpatialRef(dataset.get()))
                                   : CoordinateSystem::named(source.crs);
  // GDAL gives no system for a NetCDF file that only has the units of longitude and latitude.
  for (char **item = GDALGetMetadata(dataset.get(), nullptr); item != nullptr && *item != nullptr;
       ++item)
    if (!coordinates.is_known() && normalise(*item).find("#units=degrees_e") != std::string::npos)
      coordinates = CoordinateSystem::named("degrees");
}

std::optional<double> RasterFile::declared_unit() const {
  static const std::map<std::string, double> units = {{"m", 1},
                                                      {"metre", 1},
                                                      {"metres", 1},
                                                      {"meter", 1},
                                                      {"meters", 1},
                                                      {"cm", 0.01},
                                                      {"mm", 0.001},
                                                      {"ft", 0.3048},
                                                      {"foot", 0.3048},
                                                      {"feet", 0.3048},
                                                      {"us survey foot", 1200.0 / 3937},
                                                      {"us-ft", 1200.0 / 3937},
                                                      {"ftus", 1200.0 / 3937},
                                                      {"foot_us", 1200.0 / 3937}};
  const auto unit =
      units.find(normalise(GDALGetRasterUnitType(GDALGetRasterBand(dataset.get(), 1))));
  return unit == units.end() ? coordinates.height_unit : unit->second;
}

std::vector<double> RasterFile::read(const Box &box) const {
  const GdalSession session;
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  const auto [nx, ny] = box.size;
  const auto stored_first = [&](int a) {
    return reversed[a] ? pixels.cells[a] - box.end(a) : box.first[a];
  };
  std::vector<double> stored(box.points());
  std::vector<unsigned char> valid(box.points());
  if (GDALRasterIO(band, GF_Read, stored_first(0), stored_first(1), nx, ny, stored.data(), nx, ny,
                   GDT_Float64, 0, 0) != CE_None ||
      GDALRasterIO(GDALGetMaskBand(band), GF_Read, stored_first(0), stored_first(1), nx, ny,
                   valid.data(), nx, ny, GDT_Byte, 0, 0) != CE_None)
    throw InputError(fmt::format("{} is damaged or cut short ({}). Export it again.", name(),
                                 trim(CPLGetLastErrorMsg())));

  const double scale = GDALGetRasterScale(band, nullptr),
               offset = GDALGetRasterOffset(band, nullptr);
  const bool single = GDALGetRasterDataType(band) == GDT_Float32;
  const auto is_declared_mark = [&](double value) {
    return source.nodata && value == (single ? static_cast<float>(*source.nodata) : *source.nodata);
  };
  std::vector<double> values(box.points(), std::numeric_limits<double>::quiet_NaN());
  for (int j = 0; j < ny; ++j)
    for (int i = 0; i < nx; ++i) {
      const int from = (reversed[1] ? ny - 1 - j : j) * nx + (reversed[0] ? nx - 1 - i : i);
      const double value = stored[from];
      if (valid[from] == 0 || std::isnan(value) || is_declared_mark(value))
        continue;
      if (!source.nodata && is_usual_mark(value))
        throw InputError(fmt::format(
            "{} holds {} at {}, which looks like an undeclared mark for no data. Add \", "
            "nodata={}\", or another number if it is a real value.",
            name(), value, pixels.describe(pixels.centre({box.first[0] + i, box.first[1] + j})),
            value));
      values[j * nx + i] = value * scale + offset;
    }
  return values;
}

} // namespace tarn
