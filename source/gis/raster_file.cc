#include "gis/raster_file.h"

#include "gis/gdal_session.h"
#include "gis/netcdf_variable.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <fmt/format.h>
#include <gdal.h>
#include <ogr_srs_api.h>

#include <cmath>
#include <cstring>

namespace tarn {
namespace {

// Formats that hold their own data. VRT, WMS and their like can name other files and servers.
constexpr std::array drivers = {
    "GTiff",   "GRASSASCIIGrid", "netCDF", "GMT",   "HFA",  "EHdr",
    "ENVI",    "GSAG",           "GSBG",   "GS7BG", "SAGA", "RST",
    "SRTMHGT", "USGSDEM",        "DTED",   "GPKG",  "BT",   static_cast<const char *>(nullptr)};

std::string driver_of(const std::filesystem::path &path) {
  GDALDriverH driver =
      GDALIdentifyDriverEx(gdal_path(path).c_str(), GDAL_OF_RASTER, drivers.data(), nullptr);
  return driver == nullptr ? "" : GDALGetDriverShortName(driver);
}

GDALDatasetH open_variable(const std::filesystem::path &path, const std::string &variable) {
  return GDALOpenEx(fmt::format("NETCDF:\"{}\":{}", gdal_path(path), variable).c_str(),
                    GDAL_OF_RASTER | GDAL_OF_READONLY, drivers.data(), nullptr, nullptr);
}

std::optional<double> metres_in(const std::string &text) {
  const std::optional<Unit> unit = parse_unit(text);
  return unit && unit->is_like({1, {1}}) ? std::optional(unit->factor) : std::nullopt;
}

std::string attribute_of(GDALRasterBandH band, const char *name) {
  const char *text = GDALGetMetadataItem(band, name, nullptr);
  return text == nullptr ? "" : text;
}

} // namespace

bool is_usual_mark(double value) {
  return value == -9999 || value == -99999 || value == -32768 || value == -32767 ||
         value == -999999 || std::abs(value) >= 1e20;
}

bool RasterFile::recognises(const std::filesystem::path &path) {
  const GdalSession session;
  return has_grid_header(path) || !driver_of(path).empty() || lists_points(path);
}

RasterFile::RasterFile(const FileSource &source, const ReadingRules &rules)
    : source(source), dataset(nullptr, [](void *handle) { GDALClose(handle); }) {
  const GdalSession session;
  // Of a variable with slices it is the one at time=, on the variable's own clock, or the last.
  if (const auto variable = NetcdfVariable::open(source)) {
    text_grid = NetcdfVariable::as_raster(variable, variable->slice_at(source.time));
    pixels = text_grid->pixels;
    coordinates = variable->centres.system;
    return;
  }
  const std::string ending = normalise(source.path.extension().string());
  const bool has_header = has_grid_header(source.path);
  const bool is_list =
      !has_header && driver_of(source.path).empty() &&
      (ending == ".xyz" || ending == ".tt1" || ending == ".asc" || lists_points(source.path));
  source.allow_only({"nodata", "value", "crs", "time", "outside", is_list ? "column" : "",
                     is_list      ? "decimal"
                     : has_header ? ""
                                  : "layer"},
                    "a raster");
  text_grid = has_header ? open_ascii_grid(source.path)
              : is_list  ? open_point_list(source)
                         : nullptr;

  // Of a text grid GDAL reads only the files beside it, with its coordinate system and scale.
  const std::array<const char *, 2> text_drivers = {"AAIGrid", nullptr},
                                    text_options = {"DATATYPE=Float64", nullptr};
  dataset.reset(GDALOpenEx(gdal_path(source.path).c_str(),
                           GDAL_OF_RASTER | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR,
                           text_grid ? text_drivers.data() : drivers.data(),
                           text_grid ? text_options.data() : nullptr, nullptr));
  if (text_grid) {
    pixels = text_grid->pixels;
  } else {
    if (!dataset)
      throw InputError(fmt::format("{} cannot be read as a raster ({}). Save it as GeoTIFF, NetCDF "
                                   "or ESRI ASCII.",
                                   name(), trim(CPLGetLastErrorMsg())));
    choose_variable();
    refuse_indirection();
    read_netcdf_axes();
    read_geometry();
  }
  read_system();
  if (dataset) {
    packing_scale = GDALGetRasterScale(GDALGetRasterBand(dataset.get(), 1), nullptr);
    packing_offset = GDALGetRasterOffset(GDALGetRasterBand(dataset.get(), 1), nullptr);
  }
  if (const auto unit = netcdf_axes ? metres_in(netcdf_axes->unit) : std::nullopt)
    convert_axes(*unit);
  if (const double unit = text_grid ? text_grid->axis_unit.value_or(1) : 1;
      unit != 1 && !rules.keeps_first_for(name()))
    convert_axes(unit);
}

/// A NetCDF file may hold several rasters.
void RasterFile::choose_variable() {
  std::vector<std::string> names;
  CSLConstList list = GDALGetMetadata(dataset.get(), "SUBDATASETS");
  const bool is_netcdf = driver_of(source.path) == "netCDF";
  while (const char *item =
             is_netcdf ? CSLFetchNameValue(
                             list, fmt::format("SUBDATASET_{}_NAME", names.size() + 1).c_str())
                       : nullptr)
    names.emplace_back(std::strrchr(item, ':') + 1);
  if (!names.empty() && std::count(names.begin(), names.end(), source.layer) == 0)
    throw InputError(fmt::format("{} holds several rasters. Choose one with \", layer=NAME\". {}",
                                 name(), suggest(source.layer, names)));
  if (is_netcdf && !source.layer.empty())
    dataset.reset(open_variable(source.path, source.layer));
  if (!dataset || (!is_netcdf && !source.layer.empty()))
    throw InputError(
        fmt::format("{} has no layer {}. Remove the option.", name(), in_quotes(source.layer)));
  const int bands = GDALGetRasterCount(dataset.get());
  if (bands != 1 && !(bands == 2 && GDALGetRasterColorInterpretation(
                                        GDALGetRasterBand(dataset.get(), 2)) == GCI_AlphaBand))
    throw InputError(fmt::format("{} has {} bands, not one. Extract the one you want with "
                                 "gdal_translate.",
                                 name(), bands));
}

/// To find a mask, GDAL would open these with any driver, and so follow them to a server.
void RasterFile::refuse_indirection() const {
  bool is_indirect = GDALGetMetadataItem(dataset.get(), "OVERVIEW_FILE", "OVERVIEWS") != nullptr;
  const std::string own = normalise(source.path.filename().string());
  std::error_code ignored;
  for (const auto &entry : std::filesystem::directory_iterator(
           std::filesystem::absolute(source.path).parent_path(), ignored))
    if (const std::string other = normalise(entry.path().filename().string());
        other == own + ".msk" || other == own + ".ovr")
      is_indirect = is_indirect || driver_of(entry.path()).empty();
  if (is_indirect)
    throw InputError(name() +
                     " has a mask or overviews that point to other files. Remove its .msk, "
                     ".ovr and .aux.xml files, or copy it with gdal_translate.");
}

RasterFile::~RasterFile() = default;

void RasterFile::read_netcdf_axes() {
  const char *variable =
      GDALGetMetadataItem(GDALGetRasterBand(dataset.get(), 1), "NETCDF_VARNAME", nullptr);
  if (variable == nullptr || driver_of(source.path) != "netCDF" ||
      !(netcdf_axes = NetcdfAxes::of(source.path, variable)))
    return;
  const CPLConfigOptionSetter rows_as_stored("GDAL_NETCDF_BOTTOMUP", "NO", false);
  dataset.reset(open_variable(source.path, variable));
  if (!dataset)
    throw InputError(name() + " changed while it was read. Run again.");
}

/// GDAL heeds the unit of the axes only in some projections.
void RasterFile::convert_axes(double unit) {
  constexpr double kilometre = 1000;
  if (coordinates.is_geographic)
    return;
  if (!coordinates.is_known()) {
    coordinates.has_unit = true;
    coordinates.unit = unit >= kilometre ? 1 : unit;
  }
  if (unit < kilometre)
    return;
  for (Position *corner : {&pixels.lower, &pixels.upper})
    for (double &coordinate : *corner)
      coordinate *= unit / coordinates.unit;
  coordinates.height_unit = coordinates.height_unit.value_or(1);
}

void RasterFile::read_geometry() {
  std::array<double, 6> transform{};
  if (!netcdf_axes && GDALGetGeoTransform(dataset.get(), transform.data()) != CE_None)
    throw InputError(name() + " does not say where it lies. Give it an extent with "
                              "gdal_translate -a_ullr.");
  if (transform[2] != 0 || transform[4] != 0)
    throw InputError(name() + " is rotated. Turn it north up with gdalwarp.");
  pixels.cells = netcdf_axes
                     ? netcdf_axes->cells
                     : Index{GDALGetRasterXSize(dataset.get()), GDALGetRasterYSize(dataset.get())};
  const Position origin = netcdf_axes ? netcdf_axes->origin : Position{transform[0], transform[3]};
  const Position step = netcdf_axes ? netcdf_axes->step : Position{transform[1], transform[5]};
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
  if (!source.crs.empty())
    coordinates = CoordinateSystem::named(source.crs);
  else if (dataset)
    coordinates = CoordinateSystem::of(GDALGetSpatialRef(dataset.get()));
  if (!coordinates.is_known() && text_grid)
    coordinates = CoordinateSystem::beside(source.path);
  if (!dataset)
    return;
  // GDAL gives no system for a NetCDF file that only has the units of longitude and latitude.
  for (char **item = GDALGetMetadata(dataset.get(), nullptr); item != nullptr && *item != nullptr;
       ++item)
    if (!coordinates.is_known() && normalise(*item).find("#units=degrees_e") != std::string::npos)
      coordinates = CoordinateSystem::named("degrees");
}

Label RasterFile::label() const {
  const GdalSession session;
  Label label = text_grid && text_grid->label ? *text_grid->label : Label{name()};
  label.height_unit = coordinates.height_unit;
  if (!dataset)
    return label;
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  label.unit = GDALGetRasterUnitType(band);
  label.name = attribute_of(band, "NETCDF_VARNAME");
  if (label.name.empty())
    label.name = GDALGetDescription(band);
  label.remark = attribute_of(band, "long_name");
  label.standard_name = normalise(attribute_of(band, "standard_name"));
  label.positive = normalise(attribute_of(band, "positive"));

  // GDAL lends any band the unit of a vertical system, which maps of roughness inherit from the
  // terrain.
  if (OGRSpatialReferenceH own = GDALGetSpatialRef(dataset.get());
      own != nullptr && OSRIsCompound(own) != 0) {
    char *vertical_name = nullptr;
    const double vertical_unit = OSRGetTargetLinearUnits(own, "VERT_CS", &vertical_name);
    if (vertical_name != nullptr && label.unit == vertical_name) {
      label.unit.clear();
      label.height_unit = metres_in(vertical_name).value_or(vertical_unit);
    }
    OGRAxisOrientation way = OAO_Other;
    OSRGetAxis(own, "VERT_CS", 0, &way);
    if (way == OAO_Down && label.positive.empty())
      label.positive = "down";
  }
  for (const char *attribute : {"units", "unit"})
    if (label.unit.empty())
      label.unit = attribute_of(band, attribute);
  return label;
}

bool RasterFile::holds_classes() const {
  if (!dataset)
    return false;
  const GdalSession session;
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  const char *bits = GDALGetMetadataItem(band, "NBITS", "IMAGE_STRUCTURE");
  return GDALGetRasterColorTable(band) != nullptr || GDALGetRasterCategoryNames(band) != nullptr ||
         !attribute_of(band, "flag_meanings").empty() ||
         !attribute_of(band, "flag_values").empty() ||
         attribute_of(band, "LAYER_TYPE") == "thematic" ||
         (bits != nullptr && std::string_view(bits) == "1");
}

std::vector<double> RasterFile::sample() const {
  constexpr int count = 24;
  const GdalSession session;
  const Index stride = {1 + pixels.cells[0] / count, 1 + pixels.cells[1] / count};
  std::vector<double> values;
  for (int j = stride[1] / 2; j < pixels.cells[1]; j += stride[1])
    for (int i = stride[0] / 2; i < pixels.cells[0]; i += stride[0])
      if (const double value = read_marked({{i, j}, {1, 1}})[0];
          !std::isnan(value) && !is_usual_mark(value))
        values.push_back(unpacked(value));
  return values;
}

std::vector<double> RasterFile::read_stored(const Box &box) const {
  GDALRasterBandH band = GDALGetRasterBand(dataset.get(), 1);
  const auto [nx, ny] = box.size;
  const auto stored_first = [&](int a) {
    return reversed[a] ? pixels.cells[a] - box.end(a) : box.first[a];
  };
  const int fast = netcdf_axes && netcdf_axes->is_transposed ? 1 : 0, slow = 1 - fast;
  const auto fill = [&](GDALRasterBandH from, auto &buffer, GDALDataType type) {
    const auto bytes = static_cast<int>(sizeof buffer[0]);
    const Index strides = {bytes, bytes * box.size[0]};
    return GDALRasterIO(from, GF_Read, stored_first(fast), stored_first(slow), box.size[fast],
                        box.size[slow], buffer.data(), box.size[fast], box.size[slow], type,
                        strides[fast], strides[slow]) == CE_None;
  };
  std::unique_lock lock(netcdf_mutex(), std::defer_lock);
  if (std::string_view(GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get()))) == "netCDF")
    lock.lock();
  std::vector<double> stored(box.points());
  std::vector<unsigned char> valid(box.points());
  if (!fill(band, stored, GDT_Float64) || !fill(GDALGetMaskBand(band), valid, GDT_Byte))
    throw InputError(fmt::format("{} is damaged or cut short ({}). Export it again.", name(),
                                 trim(CPLGetLastErrorMsg())));

  std::vector<double> values(box.points());
  for (int j = 0; j < ny; ++j)
    for (int i = 0; i < nx; ++i) {
      const int from = (reversed[1] ? ny - 1 - j : j) * nx + (reversed[0] ? nx - 1 - i : i);
      values[j * nx + i] = valid[from] == 0 ? NAN : stored[from];
    }
  return values;
}

/// Reads unscaled values, with NaN where the file or the option nodata= marks a gap.
std::vector<double> RasterFile::read_marked(const Box &box) const {
  const bool single =
      !text_grid && GDALGetRasterDataType(GDALGetRasterBand(dataset.get(), 1)) == GDT_Float32;
  const double given = source.nodata.value_or(NAN),
               mark = single ? static_cast<float>(given) : given;
  std::vector<double> values = text_grid ? text_grid->read(box) : read_stored(box);
  for (double &value : values)
    if (value == mark || (std::abs(mark) > 1e20 && std::abs(value / mark - 1) < 1e-2) ||
        (std::isinf(value) && source.nodata))
      value = NAN;
  return values;
}

std::vector<double> RasterFile::read(const Box &box) const {
  const GdalSession session;
  std::vector<double> values = read_marked(box);
  for (int j = 0; j < box.size[1]; ++j)
    for (int i = 0; i < box.size[0]; ++i) {
      double &value = values[j * box.size[0] + i];
      if (!source.nodata && is_usual_mark(value))
        throw InputError(fmt::format(
            "{} holds {} at {}, which looks like an undeclared mark for no data. Add \", "
            "nodata={}\", or another number if it is a real value.",
            name(), value, pixels.describe(pixels.centre({box.first[0] + i, box.first[1] + j})),
            std::isinf(value) ? -9999 : value));
      value = unpacked(value);
    }
  return values;
}

} // namespace tarn
