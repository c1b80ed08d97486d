#include "input/raster_file.h"

#include "input/ascii_grid.h"
#include "input/text.h"

#include <tarn/exceptions.h>

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <fmt/format.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <cmath>
#include <fstream>
#include <limits>
#include <mutex>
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

/// While it lives, GDAL keeps its messages for CPLGetLastErrorMsg.
class QuietGdal {
public:
  QuietGdal() {
    static std::once_flag registered;
    std::call_once(registered, GDALAllRegister);
    CPLPushErrorHandler(CPLQuietErrorHandler);
    CPLErrorReset();
  }
  ~QuietGdal() { CPLPopErrorHandler(); }
  QuietGdal(const QuietGdal &) = delete;
  QuietGdal &operator=(const QuietGdal &) = delete;
};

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
  const QuietGdal quiet;
  const std::string driver = driver_of(std::filesystem::absolute(path));
  return !driver.empty() && driver != "XYZ";
}

RasterFile::RasterFile(const FileSource &source)
    : source(source), dataset(nullptr, [](void *handle) { GDALClose(handle); }) {
  const QuietGdal quiet;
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
  require_metres();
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

void RasterFile::require_metres() const {
  OGRSpatialReferenceH system = GDALGetSpatialRef(dataset.get());
  if (system != nullptr &&
      (OSRIsGeographic(system) != 0 || std::abs(OSRGetLinearUnits(system, nullptr) - 1) > 1e-9))
    throw InputError(fmt::format("the coordinates of {} are in {}, not metres. Project it with "
                                 "gdalwarp -t_srs, to its UTM zone for example.",
                                 name(),
                                 OSRIsGeographic(system) != 0 ? "degrees" : "another unit"));
}

std::vector<double> RasterFile::read(const Box &box) const {
  const QuietGdal quiet;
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
      values[j * nx + i] = source.convert(value * scale + offset);
    }
  return values;
}

} // namespace tarn
