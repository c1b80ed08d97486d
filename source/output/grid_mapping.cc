#include "output/grid_mapping.h"

#include "gis/gdal_session.h"

#include <gdal.h>
#include <netcdf.h>
#include <ogr_srs_api.h>

#include <array>
#include <set>

namespace tarn {
namespace {

void read_mapping(int file, int variable, GridMapping &mapping) {
  std::array<char, NC_MAX_NAME + 1> name{};
  for (int n = 0; nc_inq_attname(file, variable, n, name.data()) == NC_NOERR; ++n) {
    nc_type type = NC_NAT;
    std::size_t length = 0;
    nc_inq_att(file, variable, name.data(), &type, &length);
    if (type == NC_DOUBLE) {
      std::vector<double> &values = mapping.numbers[name.data()];
      values.resize(length);
      nc_get_att_double(file, variable, name.data(), values.data());
    } else if (type == NC_CHAR && std::string_view(name.data()) == "grid_mapping_name") {
      mapping.name.resize(length);
      nc_get_att_text(file, variable, name.data(), mapping.name.data());
    }
  }
}

/// GDAL knows the names for each projection, but tells them only by writing a file.
void ask_gdal(const CoordinateSystem &system, const std::filesystem::path &scratch,
              GridMapping &mapping) {
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 9, 0)
  // These versions throw as they write a projection for which they have no name.
  char *name = nullptr;
  OSRExportToCF1(system.reference().get(), &name, nullptr, nullptr, nullptr);
  if (!std::unique_ptr<char, void (*)(void *)>(name, VSIFree))
    return;
#endif
  GDALDriverH driver = GDALGetDriverByName("netCDF");
  GDALDatasetH dataset = driver == nullptr ? nullptr
                                           : GDALCreate(driver, gdal_path(scratch).c_str(), 2, 2, 1,
                                                        GDT_Byte, nullptr);
  if (dataset == nullptr)
    return;
  std::array<double, 6> transform = {0, 1, 0, 2, 0, -1};
  GDALSetGeoTransform(dataset, transform.data());
  GDALSetProjection(dataset, system.wkt.c_str());
  GDALClose(dataset);
  if (int file = 0;
      nc_open(std::filesystem::absolute(scratch).c_str(), NC_NOWRITE, &file) == NC_NOERR) {
    for (int v = 0; nc_inq_varname(file, v, nullptr) == NC_NOERR; ++v)
      if (nc_inq_attid(file, v, "grid_mapping_name", nullptr) == NC_NOERR)
        read_mapping(file, v, mapping);
    nc_close(file);
  }
  std::filesystem::remove(scratch);
}

} // namespace

GridMapping::GridMapping(const CoordinateSystem &system, const std::filesystem::path &scratch) {
  // CF's appendix F. GDAL makes up names for the others.
  static const std::set<std::string> defined = {"albers_conical_equal_area",
                                                "azimuthal_equidistant",
                                                "geostationary",
                                                "lambert_azimuthal_equal_area",
                                                "lambert_conformal_conic",
                                                "lambert_cylindrical_equal_area",
                                                "latitude_longitude",
                                                "mercator",
                                                "oblique_mercator",
                                                "orthographic",
                                                "polar_stereographic",
                                                "rotated_latitude_longitude",
                                                "sinusoidal",
                                                "stereographic",
                                                "transverse_mercator",
                                                "vertical_perspective"};
  const GdalSession session;
  ask_gdal(system, scratch, *this);
  is_exact = defined.count(name) > 0;
  if (name == "oblique_stereographic") {
    // CF's differs only in how it maps the ellipsoid to a sphere.
    name = "stereographic";
    numbers["longitude_of_projection_origin"] = numbers["longitude_of_central_meridian"];
    numbers.erase("longitude_of_central_meridian");
    numbers.erase("scale_factor_at_central_meridian");
  } else if (!is_exact) {
    name.clear();
    numbers.clear();
  } else if (name == "mercator" && (system.wkt.find("Pseudo") != std::string::npos ||
                                    system.wkt.find("Auxiliary_Sphere") != std::string::npos)) {
    // Web Mercator uses the sphere's formulas, which GDAL does not say.
    numbers["earth_radius"] = numbers["semi_major_axis"];
    numbers.erase("semi_major_axis");
    numbers.erase("inverse_flattening");
  }
}

bool to_degrees(const CoordinateSystem &system, std::vector<double> &x, std::vector<double> &y) {
  const GdalSession session;
  const auto map = system.reference(), globe = CoordinateSystem().reference();
  if (OSRIsProjected(map.get()) == 0 || OSRCopyGeogCSFrom(globe.get(), map.get()) != OGRERR_NONE)
    return false;
  OGRCoordinateTransformationH transform = OCTNewCoordinateTransformation(map.get(), globe.get());
  if (transform == nullptr)
    return false;
  OCTTransform(transform, static_cast<int>(x.size()), x.data(), y.data(), nullptr);
  OCTDestroyCoordinateTransformation(transform);
  return true;
}

} // namespace tarn
