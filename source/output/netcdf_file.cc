#include "output/netcdf_file.h"

#include "output/grid_mapping.h"
#include "output/result_file.h"

#include <fmt/format.h>
#include <netcdf.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>

namespace tarn {
namespace {

// HDF5 refuses to work on a file system without locks, and reads this once, as it starts. Tarn
// needs none of them: it locks the folder, and writes to a draft.
[[maybe_unused]] const int without_hdf5_locks = setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);

std::string time_unit(const std::string &start_date) {
  const Moment start = start_date.empty() ? Moment() : parse_start_date(start_date);
  return "seconds since " + describe_date(*start.seconds() - start.zone.value_or(0));
}

} // namespace

NetcdfFile::NetcdfFile(std::filesystem::path path, bool for_writing) : path(std::move(path)) {
  check(nc_open(std::filesystem::absolute(this->path).c_str(), for_writing ? NC_WRITE : NC_NOWRITE,
                &id));
}

NetcdfFile::NetcdfFile(std::filesystem::path path, const Layout &layout) : path(std::move(path)) {
  check(nc_create(std::filesystem::absolute(this->path).c_str(), NC_CLOBBER | NC_NETCDF4, &id));
  try {
    define_layout(layout);
  } catch (...) {
    nc_abort(id);
    throw;
  }
}

NetcdfFile::~NetcdfFile() {
  if (id >= 0)
    nc_close(id);
}

void NetcdfFile::close() {
  check(nc_close(std::exchange(id, -1)));
}

void NetcdfFile::check(int status) const {
  // HDF5 keeps the system's reason to itself.
  const bool is_full = errno == ENOSPC || errno == EDQUOT || errno == EFBIG;
  if (status != NC_NOERR)
    throw write_error(path, is_full ? std::strerror(errno) : nc_strerror(status));
}

void NetcdfFile::put_text(int variable, const char *name, const std::string &text) {
  check(nc_put_att_text(id, variable, name, text.size(), text.data()));
}

void NetcdfFile::set_parameters(const std::string &text) {
  put_text(NC_GLOBAL, "parameters", text);
}

int NetcdfFile::define_axis(int axis, const Lattice &extent, const CoordinateSystem &system) {
  const std::string name(1, "xy"[axis]);
  int dimension = 0, variable = 0;
  check(nc_def_dim(id, name.c_str(), extent.cells[axis], &dimension));
  check(nc_def_var(id, name.c_str(), NC_DOUBLE, 1, &dimension, &variable));
  const std::string length = system.unit == 1        ? "m"
                             : system.unit == 0.3048 ? "ft"
                             : std::abs(system.unit - 1200.0 / 3937) < 1e-9
                                 ? "US_survey_foot"
                                 : fmt::format("{} m", system.unit);
  const std::string angle = axis == 0 ? "longitude" : "latitude";
  put_text(variable, "axis", std::string(1, "XY"[axis]));
  put_text(variable, "standard_name",
           system.is_geographic ? angle : "projection_" + name + "_coordinate");
  put_text(variable, "long_name", (system.is_geographic ? angle : name) + " of the cell centre");
  put_text(variable, "units",
           !system.is_geographic ? length
           : axis == 0           ? "degrees_east"
                                 : "degrees_north");
  std::vector<double> centres(extent.cells[axis]);
  for (int i = 0; i < extent.cells[axis]; ++i)
    centres[i] = extent.centre(axis, i);
  check(nc_put_var_double(id, variable, centres.data()));
  return dimension;
}

/// Returns the attributes that tie a field to it.
auto NetcdfFile::define_system(const CoordinateSystem &system, const Lattice &extent,
                               const int *dimensions) -> Attributes {
  const GridMapping mapping(system, std::filesystem::path(path).replace_extension(".crs.part"));
  int variable = 0;
  check(nc_def_var(id, "crs", NC_INT, 0, nullptr, &variable));
  if (!mapping.name.empty())
    put_text(variable, "grid_mapping_name", mapping.name);
  for (const auto &[name, values] : mapping.numbers)
    check(nc_put_att_double(id, variable, name.c_str(), NC_DOUBLE, values.size(), values.data()));
  put_text(variable, "crs_wkt", system.wkt);

  // Without a grid mapping, GDAL looks for the attribute "crs".
  Attributes ties = {mapping.name.empty() ? std::pair("crs", system.wkt)
                                          : std::pair("grid_mapping", std::string("crs"))};
  if (!mapping.is_exact && define_degrees(system, extent, dimensions))
    ties.emplace_back("coordinates", "longitude latitude");
  return ties;
}

bool NetcdfFile::define_degrees(const CoordinateSystem &system, const Lattice &extent,
                                const int *dimensions) {
  const std::array<const char *, 2> names = {"longitude", "latitude"};
  for (const Box &band : bands_of(extent.box())) {
    std::array<std::vector<double>, 2> places;
    for (int j = band.first[1]; j < band.end(1); ++j)
      for (int i = band.first[0]; i < band.end(0); ++i)
        for (int a = 0; a < 2; ++a)
          places[a].push_back(extent.centre({i, j})[a]);
    if (!to_degrees(system, places[0], places[1]))
      return false;
    for (int a = 0; a < 2; ++a) {
      if (int variable = 0; band.first == Index{0, 0}) {
        check(nc_def_var(id, names[a], NC_DOUBLE, 2, dimensions, &variable));
        put_text(variable, "standard_name", names[a]);
        put_text(variable, "units", a == 0 ? "degrees_east" : "degrees_north");
      }
      write(names[a], std::nullopt, band, places[a].data());
    }
  }
  return true;
}

void NetcdfFile::define_layout(const Layout &layout) {
  static const std::map<std::string, std::string> standard_names = {
      {"bed", "bedrock_altitude"},
      {"surface", "water_surface_height_above_reference_datum"},
      {"depth", "sea_floor_depth_below_sea_surface"}};
  put_text(NC_GLOBAL, "Conventions", "CF-1.8");
  put_text(NC_GLOBAL, "title", "A solution of the shallow water equations");
  put_text(NC_GLOBAL, "source", "Tarn " TARN_VERSION);
  put_text(NC_GLOBAL, "history", "Written by Tarn " TARN_VERSION);

  std::vector<int> dimensions(1);
  int variable = 0;
  check(nc_def_dim(id, "time", NC_UNLIMITED, dimensions.data()));
  check(nc_def_var(id, "time", NC_DOUBLE, 1, dimensions.data(), &variable));
  put_text(variable, "axis", "T");
  put_text(variable, "standard_name", "time");
  put_text(variable, "calendar", "proleptic_gregorian");
  put_text(variable, "units", time_unit(layout.start_date));

  const auto [extent, system] = layout.frame.georeference(layout.lattice);
  for (int axis = extent.dim; axis-- > 0;)
    dimensions.push_back(define_axis(axis, extent, system));
  const Attributes ties = !system.wkt.empty() && extent.dim == 2
                              ? define_system(system, extent, &dimensions[1])
                              : Attributes();

  // A chunk is a band, so that each is compressed once.
  const Box chunk = {{0, 0},
                     {std::min(extent.cells[0], 1 << 24), bands_of(extent.box())[0].size[1]}};
  for (const bool has_time : {true, false})
    for (const Layer &layer : has_time ? layout.fields : layout.maxima) {
      const double missing = NAN;
      check(nc_def_var(id, layer.name, NC_DOUBLE, extent.dim + (has_time ? 1 : 0),
                       &dimensions[has_time ? 0 : 1], &variable));
      check(nc_def_var_chunking(
          id, variable, NC_CHUNKED,
          slab_of(has_time ? std::optional<std::size_t>(0) : std::nullopt, chunk).count.data()));
      check(nc_def_var_deflate(id, variable, 1, 1, 1));
      check(nc_def_var_fill(id, variable, NC_FILL, &missing));
      put_text(variable, "long_name", layer.title);
      put_text(variable, "units", layer.unit);
      if (standard_names.count(layer.name) > 0)
        put_text(variable, "standard_name", standard_names.at(layer.name));
      for (const auto &[name, text] : ties)
        put_text(variable, name, text);
    }
}

int NetcdfFile::find(const char *name) const {
  int variable = 0;
  check(nc_inq_varid(id, name, &variable));
  return variable;
}

NetcdfFile::Slab NetcdfFile::slab_of(std::optional<std::size_t> record, const Box &box) const {
  Slab slab;
  if (record)
    slab = {{*record}, {1}};
  for (int axis = nc_inq_dimid(id, "y", nullptr) == NC_NOERR ? 2 : 1; axis-- > 0;) {
    slab.start.push_back(box.first[axis]);
    slab.count.push_back(box.size[axis]);
  }
  return slab;
}

std::size_t NetcdfFile::records() const {
  int dimension = 0;
  std::size_t count = 0;
  check(nc_inq_dimid(id, "time", &dimension));
  check(nc_inq_dimlen(id, dimension, &count));
  return count;
}

void NetcdfFile::write_time(std::size_t record, double time) {
  check(nc_put_var1_double(id, find("time"), &record, &time));
}

double NetcdfFile::read_time(std::size_t record) const {
  double time = 0;
  check(nc_get_var1_double(id, find("time"), &record, &time));
  return time;
}

void NetcdfFile::write(const char *name, std::optional<std::size_t> record, const Box &box,
                       const double *values) {
  const Slab slab = slab_of(record, box);
  check(nc_put_vara_double(id, find(name), slab.start.data(), slab.count.data(), values));
}

std::vector<double> NetcdfFile::read(const char *name, std::size_t record, const Box &box) const {
  const Slab slab = slab_of(record, box);
  std::vector<double> values(box.points());
  check(nc_get_vara_double(id, find(name), slab.start.data(), slab.count.data(), values.data()));
  return values;
}

} // namespace tarn
