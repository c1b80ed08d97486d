#include "gis/vector_file.h"

#include "gis/gdal_session.h"
#include "text/table_cells.h"
#include "text/text.h"

#include <tarn/exceptions.h>

#include <fmt/core.h>
#include <gdal.h>
#include <ogr_api.h>

#include <cmath>

namespace tarn {
namespace {

using Handle = std::unique_ptr<void, void (*)(void *)>;

/// Lists GDAL's vector drivers, without those whose files point to files, servers or programs.
const std::vector<const char *> &local_drivers() {
  static const std::vector<const char *> names = [] {
    const std::set<std::string> indirect = {"OGR_VRT",  "WFS",    "OAPIF", "GMLAS", "HTTP",
                                            "GPSBabel", "OGCAPI", "CSW",   "PGeo",  "ODBC",
                                            "OGR_PDS",  "PDS4",   "VICAR"};
    std::vector<const char *> all;
    for (int n = 0; n < GDALGetDriverCount(); ++n) {
      GDALDriverH driver = GDALGetDriver(n);
      if (GDALGetMetadataItem(driver, GDAL_DCAP_VECTOR, nullptr) != nullptr &&
          indirect.count(GDALGetDriverShortName(driver)) == 0)
        all.push_back(GDALGetDriverShortName(driver));
    }
    all.push_back(nullptr);
    return all;
  }();
  return names;
}

Handle open(const std::filesystem::path &path) {
  return {GDALOpenEx(gdal_path(path).c_str(),
                     GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR,
                     local_drivers().data(), nullptr, nullptr),
          [](void *handle) { GDALClose(handle); }};
}

OGRLayerH choose_layer(void *dataset, const FileSource &source) {
  std::vector<OGRLayerH> layers;
  std::vector<std::string> names;
  for (int n = 0; n < GDALDatasetGetLayerCount(dataset); ++n)
    if (OGRLayerH layer = GDALDatasetGetLayer(dataset, n); OGR_L_GetGeomType(layer) != wkbNone) {
      layers.push_back(layer);
      if (normalise(names.emplace_back(OGR_L_GetName(layer))) == normalise(source.layer))
        return layer;
    }
  if (layers.size() == 1 && source.layer.empty())
    return layers[0];
  if (layers.empty())
    throw InputError(source.path.string() + " holds no shapes. Export it again.");
  throw InputError(
      fmt::format("{} has {}. Choose one with \", layer=NAME\". {}", source.path.string(),
                  source.layer.empty() ? "several layers" : "no layer " + in_quotes(source.layer),
                  suggest(source.layer, names)));
}

Cells attributes_of(OGRLayerH layer) {
  OGRFeatureDefnH definition = OGR_L_GetLayerDefn(layer);
  Cells names(OGR_FD_GetFieldCount(definition));
  for (int n = 0; n < static_cast<int>(names.size()); ++n)
    names[n] = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(definition, n));
  return names;
}

CoordinateSystem system_of(OGRLayerH layer, const FileSource &source) {
  return source.crs.empty() ? CoordinateSystem::of(OGR_L_GetSpatialRef(layer))
                            : CoordinateSystem::named(source.crs);
}

std::vector<Position> corners_of(OGRGeometryH line) {
  std::vector<Position> corners(OGR_G_GetPointCount(line));
  for (int n = 0; n < static_cast<int>(corners.size()); ++n)
    corners[n] = {OGR_G_GetX(line, n), OGR_G_GetY(line, n)};
  return corners;
}

int find_attribute(OGRLayerH layer, const FileSource &source) {
  const Cells names = attributes_of(layer);
  for (int n = 0; n < static_cast<int>(names.size()); ++n)
    if (normalise(names[n]) == normalise(source.column))
      return n;
  throw InputError(fmt::format("{} has no attribute {}. {}", source.path.string(),
                               in_quotes(source.column),
                               names.empty() ? "Remove column=." : suggest(source.column, names)));
}

/// If column= names no attribute but a column of the table, another of those names the attribute.
int find_class_attribute(OGRLayerH layer, const FileSource &source, const Cells &class_names) {
  const auto find = [](const Cells &names, const std::string &name) {
    const auto same = [&](const std::string &other) { return normalise(other) == normalise(name); };
    return static_cast<std::size_t>(std::find_if(names.begin(), names.end(), same) - names.begin());
  };
  const Cells names = attributes_of(layer);
  const auto names_the_column = [&](const std::string &name) {
    return normalise(name.substr(0, name.find_first_of("(["))) == normalise(source.column) ||
           normalise(name) == normalise(source.column);
  };
  if (!source.column.empty() &&
      (find(names, source.column) < names.size() ||
       std::none_of(class_names.begin(), class_names.end(), names_the_column)))
    return find_attribute(layer, source);
  for (const std::string &name : class_names)
    if (const std::size_t attribute = find(names, name); attribute < names.size())
      return static_cast<int>(attribute);
  throw InputError(fmt::format("no column of {} is named for an attribute of {}. {} the attribute "
                               "that holds the classes. {}",
                               source.classes.string(), source.path.string(),
                               source.column.empty() ? "Add \", column=\" and"
                                                     : "Name its column of classes for",
                               suggest("", names)));
}

std::optional<double> number_in(OGRFeatureH feature, int attribute) {
  if (OGR_F_IsFieldSetAndNotNull(feature, attribute) == 0)
    return std::nullopt;
  if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, attribute)) != OFTReal)
    return to_number(trim(OGR_F_GetFieldAsString(feature, attribute)));
  const double value = OGR_F_GetFieldAsDouble(feature, attribute);
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Returns false if a part is neither a polygon nor a closed line.
bool add_shapes(OGRGeometryH geometry, double value, std::vector<VectorFile::Shape> &shapes) {

  const OGRwkbGeometryType type = wkbFlatten(OGR_G_GetGeometryType(geometry));
  if (type == wkbPoint)
    return false;
  // CAD files hold an outline as a line.
  if (type == wkbLineString) {
    const std::vector<Position> ring = corners_of(geometry);
    shapes.push_back({value, {ring}});
    return ring.size() > 3 && ring.front() == ring.back();
  }
  if (type == wkbPolygon)
    shapes.push_back({value, {}});
  for (int n = 0; n < OGR_G_GetGeometryCount(geometry); ++n)
    if (type == wkbPolygon)
      shapes.back().rings.push_back(corners_of(OGR_G_GetGeometryRef(geometry, n)));
    else if (!add_shapes(OGR_G_GetGeometryRef(geometry, n), value, shapes))
      return false;
  return true;
}

/// Adds each part as a copy of `blank`. One that goes on from the part before joins that.
void add_lines(OGRGeometryH geometry, const LineFile::Line &blank,
               std::vector<LineFile::Line> &parts) {
  for (int n = 0; n < OGR_G_GetGeometryCount(geometry); ++n)
    add_lines(OGR_G_GetGeometryRef(geometry, n), blank, parts);
  if (wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbLineString || OGR_G_IsEmpty(geometry) != 0)
    return;
  const std::vector<Position> corners = corners_of(geometry);
  const bool goes_on = !parts.empty() && parts.back().points.back() == corners[0] &&
                       parts.back().heights.back() == OGR_G_GetZ(geometry, 0);
  LineFile::Line &line = goes_on ? parts.back() : parts.emplace_back(blank);
  for (int n = goes_on ? 1 : 0; n < static_cast<int>(corners.size()); ++n) {
    line.points.push_back(corners[n]);
    line.heights.push_back(OGR_G_GetZ(geometry, n));
  }
}

std::string text_in(OGRFeatureH feature, int attribute) {
  if (OGR_Fld_GetType(OGR_F_GetFieldDefnRef(feature, attribute)) != OFTReal)
    return trim(OGR_F_GetFieldAsString(feature, attribute));
  const std::optional<double> number = number_in(feature, attribute);
  return number ? fmt::format("{}", *number) : "";
}

Handle open_as(const std::filesystem::path &path, const char *shapes) {
  Handle dataset = open(path);
  if (!dataset)
    throw InputError(
        fmt::format("{} cannot be read as {} ({}). Save it as GeoJSON, GeoPackage or a shapefile.",
                    path.string(), shapes, trim(CPLGetLastErrorMsg())));
  return dataset;
}

/// GDAL ends the features of a damaged file early, and leaves an error.
void refuse_if_damaged(const std::string &name) {
  if (CPLGetLastErrorType() >= CE_Failure)
    throw InputError(fmt::format("{} is damaged or cut short ({}). Export it again.", name,
                                 trim(CPLGetLastErrorMsg())));
}

} // namespace

bool VectorFile::recognises(const std::filesystem::path &path) {
  static const std::set<std::string> ambiguous = {"CSV", "netCDF", "XLSX", "XLS", "ODS"};
  const GdalSession session;
  const Handle dataset = open(path);
  return dataset && GDALDatasetGetLayerCount(dataset.get()) > 0 &&
         ambiguous.count(GDALGetDriverShortName(GDALGetDatasetDriver(dataset.get()))) == 0;
}

VectorFile::VectorFile(const FileSource &source, const Cells &class_names) {
  const GdalSession session;
  const std::string name = source.path.string();
  const bool has_classes = source.given.count("classes") > 0;
  source.allow_only({"column", "value", "layer", "crs", "time", "outside", "classes",
                     has_classes ? "decimal" : ""},
                    "a file of polygons");
  if (source.value && !source.column.empty())
    throw InputError("value= and column= both say what the polygons of " + name +
                     " set. Keep one.");
  const Handle dataset = open_as(source.path, "polygons");

  OGRLayerH layer = choose_layer(dataset.get(), source);
  system = system_of(layer, source);
  const int attribute = has_classes             ? find_class_attribute(layer, source, class_names)
                        : source.column.empty() ? -1
                                                : find_attribute(layer, source);
  if (has_classes)
    class_attribute = attributes_of(layer)[attribute];
  CPLErrorReset();
  for (int number = 1; const Handle feature{OGR_L_GetNextFeature(layer), OGR_F_Destroy}; ++number) {
    if (has_classes)
      classes.push_back(text_in(feature.get(), attribute));
    const std::optional<double> value = has_classes     ? number - 1.0
                                        : attribute < 0 ? source.value.value_or(1)
                                                        : number_in(feature.get(), attribute);
    if (!value)
      throw InputError(fmt::format(
          "{}: feature {} has {} as its {}, which is no number. Mend it.", name, number,
          in_quotes(OGR_F_GetFieldAsString(feature.get(), attribute)), in_quotes(source.column)));
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get());
    if (geometry == nullptr)
      continue;
    const Handle straight(OGR_G_GetLinearGeometry(geometry, 0, nullptr), OGR_G_DestroyGeometry);
    if (!straight || !add_shapes(straight.get(), *value, shapes))
      throw InputError(fmt::format(
          "{}: feature {} is a {}, which has no inside. Buffer it into a polygon, or remove it.",
          name, number, OGR_G_GetGeometryName(geometry)));
  }
  refuse_if_damaged(name);
  if (shapes.empty())
    throw InputError(name + " holds no polygons. Export them again.");
}

PlaceFile read_features(const FileSource &source) {
  const GdalSession session;
  const std::string name = source.path.string();
  source.allow_only({"column", "layer", "crs"}, "a file of points or lines");
  const Handle dataset = open(source.path);
  OGRLayerH layer = choose_layer(dataset.get(), source);
  const Cells attributes = attributes_of(layer);
  const std::optional<std::size_t> label =
      source.column.empty() ? name_column(attributes) : find_attribute(layer, source);
  PlaceFile file = {{}, system_of(layer, source)};
  CPLErrorReset();
  while (const Handle feature{OGR_L_GetNextFeature(layer), OGR_F_Destroy}) {
    Place place = {
        label ? trim(OGR_F_GetFieldAsString(feature.get(), static_cast<int>(*label))) : "", {}};
    if (place.name.empty())
      place.name = std::to_string(file.places.size() + 1);
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get());
    // A GIS often saves a single point or line as a collection of one.
    if (geometry != nullptr && OGR_G_GetDimension(geometry) < 2 &&
        OGR_G_GetGeometryCount(geometry) == 1)
      geometry = OGR_G_GetGeometryRef(geometry, 0);
    const auto type = geometry == nullptr ? wkbNone : wkbFlatten(OGR_G_GetGeometryType(geometry));
    if ((type != wkbPoint && type != wkbLineString) || OGR_G_IsEmpty(geometry) != 0)
      throw InputError(
          fmt::format("{}: the feature {} is not one point or one line. Split it, or remove it.",
                      name, in_quotes(place.name)));
    place.points = corners_of(geometry);
    file.places.push_back(std::move(place));
  }
  if (CPLGetLastErrorType() >= CE_Failure || file.places.empty())
    throw InputError(name + " is empty, damaged or cut short. Export it again.");
  return file;
}

LineFile read_line_features(const FileSource &source) {
  const GdalSession session;
  const std::string name = source.path.string();
  source.allow_only({"column", "layer", "crs"}, "a file of lines");
  const Handle dataset = open_as(source.path, "lines");
  OGRLayerH layer = choose_layer(dataset.get(), source);
  const Cells attributes = attributes_of(layer);
  const std::optional<std::size_t> label = name_column(attributes);
  LineFile file;
  file.system = system_of(layer, source);
  file.heights = {name};
  file.heights.height_unit = file.system.height_unit;
  for (const std::string &attribute : attributes) {
    Label &own = file.attributes.emplace_back(file.heights);
    own.origin = fmt::format("the attribute {} of {}", in_quotes(attribute), name);
    own.name = attribute;
  }

  CPLErrorReset();
  for (int number = 1; const Handle feature{OGR_L_GetNextFeature(layer), OGR_F_Destroy}; ++number) {
    LineFile::Line blank;
    blank.origin = fmt::format("{}, feature {}", name, number);
    for (int n = 0; n < static_cast<int>(attributes.size()); ++n)
      blank.values.push_back(text_in(feature.get(), n));
    blank.name = label ? blank.values[*label] : "";
    std::vector<LineFile::Line> parts;
    if (OGRGeometryH geometry = OGR_F_GetGeometryRef(feature.get()))
      if (const Handle straight{OGR_G_GetLinearGeometry(geometry, 0, nullptr),
                                OGR_G_DestroyGeometry})
        add_lines(straight.get(), blank, parts);
    file.left_out += parts.empty() ? 1 : 0;
    for (LineFile::Line &line : parts) {
      // That is what a GIS writes for a line that was drawn without heights.
      if (std::all_of(line.heights.begin(), line.heights.end(), [](double z) { return z == 0; }))
        line.heights.clear();
      file.lines.push_back(std::move(line));
    }
  }
  refuse_if_damaged(name);
  if (file.lines.empty())
    throw InputError(name + " holds no lines. Draw each structure as a line, from its start to its "
                            "end.");
  return file;
}

} // namespace tarn
